"""The Python package beside NumPy, on real Gaussian coefficients. Prints a Markdown table."""

from __future__ import annotations

import time
from collections.abc import Iterable
from typing import Any, Callable

import cmvroots
import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Function = Callable[[Any], object]


def race(work: str, ours: Function, name: str, theirs: Function, inputs: Iterable[Any]) -> None:
    """The two take turns on the same inputs for two seconds, and each keeps its best round."""
    best, rounds, start = [np.inf, np.inf], 0, time.perf_counter()
    members = list(inputs)
    while rounds < 3 or time.perf_counter() - start < 2:
        for side, function in enumerate([ours, theirs]):
            began = time.perf_counter()
            for member in members:
                function(member)
            best[side] = min(best[side], (time.perf_counter() - began) / len(members))
        rounds += 1
    print(f"| {work} | {1e6 * best[0]:,.1f} | `{name}` | {best[1] / best[0]:.1f} |", flush=True)


def stacked_eigenvalues(stack: NDArray[Any]) -> NDArray[Any]:
    degree = stack.shape[1] - 1
    matrices = np.tile(np.eye(degree, k=-1), (len(stack), 1, 1))
    matrices[:, 0] = -stack[:, 1:] / stack[:, :1]
    return np.linalg.eigvals(matrices)


def filtered_eigenvalues(stack: NDArray[Any]) -> NDArray[Any]:
    """The real roots in [0, 1], as `real_roots` lays them out."""
    roots = stacked_eigenvalues(stack)
    kept = (roots.imag == 0) & (roots.real >= 0) & (roots.real <= 1)
    return np.sort(np.where(kept, roots.real, np.nan))


def unit_roots(stack: NDArray[Any]) -> NDArray[Any]:
    return cmvroots.real_roots(stack, 0, 1)


def main() -> None:
    random = np.random.default_rng(1)

    def sample(degree: int) -> NDArray[Any]:
        return random.normal(size=(max(1, 600 // degree), degree + 1))

    print("| Work | µs | Against | Ratio |\n|---|--:|---|--:|")
    for degree in 4, 20, 100, 1000:
        race(f"`roots`, degree {degree}", cmvroots.roots, "numpy.roots", np.roots, sample(degree))
    kinds: dict[str, Function] = {
        "a list": lambda p: p.tolist(),
        "a complex list": lambda p: (p + 1j * p[::-1]).tolist(),
        "a reversed view": lambda p: p[::-1],
        "integers": lambda p: (1000 * p).astype(int) | 1,
        "float32": np.float32,
        "a poly1d": np.poly1d,
    }
    for name, kind in kinds.items():
        race(f"`roots`, degree 4, {name}", cmvroots.roots, "numpy.roots", np.roots, map(kind, sample(4)))
    quartics = random.normal(size=(100_000, 5))
    integers, guesses = (quartics * 2**40).astype(int) | 1, cmvroots.solve(quartics).roots * (1 + 1e-6)
    integers[0, 0] = 2**60 + 1
    race("`roots`, 100,000 quartics", cmvroots.roots, "eigvals", stacked_eigenvalues, [quartics])
    race("The same in integers, one above 2^53", cmvroots.roots, "eigvals", stacked_eigenvalues, [integers])
    race(
        "`solve` on them, with guesses",
        lambda p: cmvroots.solve(p, guesses=guesses),
        "eigvals",
        stacked_eigenvalues,
        [quartics],
    )
    race("`real_roots` on them", cmvroots.real_roots, "eigvals, filtered", filtered_eigenvalues, [quartics])
    race("`real_roots` on them, in [0, 1]", unit_roots, "eigvals, filtered", filtered_eigenvalues, [quartics])
    for degree in 8, 20, 32, 100, 1000:
        race(
            f"`chebroots`, degree {degree}",
            cmvroots.chebroots,
            "chebroots",
            chebyshev.chebroots,
            sample(degree),
        )
    for degree in 10_000, 100_000:
        start = time.perf_counter()
        cmvroots.chebroots(sample(degree)[0])
        print(f"| `chebroots`, degree {degree:,} | {1e6 * (time.perf_counter() - start):,.0f} | | |")

    touching = np.array([np.polymul(np.poly([x, x]), random.normal(size=3)) for x in random.random(10_000)])
    counts = [np.isfinite(find(touching)).sum(axis=1) for find in (unit_roots, filtered_eigenvalues)]
    print(
        f"\nOn a rounded double root, filtered eigenvalues miscount {np.mean(counts[0] != counts[1]):.0%} of quartics"
    )


if __name__ == "__main__":
    main()
