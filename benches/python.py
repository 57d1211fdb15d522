"""The Python package beside NumPy, on real Gaussian coefficients. Prints a Markdown table."""

from __future__ import annotations

import time
from typing import Any, Callable

import cmvroots
import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Function = Callable[[NDArray[Any]], object]


def race(work: str, ours: Function, name: str, theirs: Function, inputs: NDArray[Any]) -> None:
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


def stacked_eigenvalues(stack: NDArray[Any]) -> object:
    degree = stack.shape[1] - 1
    matrices = np.tile(np.eye(degree, k=-1), (len(stack), 1, 1))
    matrices[:, 0] = -stack[:, 1:] / stack[:, :1]
    return np.linalg.eigvals(matrices)


def main() -> None:
    random = np.random.default_rng(1)

    def sample(degree: int) -> NDArray[Any]:
        return random.normal(size=(max(1, 600 // degree), degree + 1))

    print("| Work | µs | Against | Ratio |\n|---|--:|---|--:|")
    for degree in 4, 20, 100, 1000:
        race(f"`roots`, degree {degree}", cmvroots.roots, "numpy.roots", np.roots, sample(degree))
    quartics = random.normal(size=(1, 50_000, 5))
    race("`roots`, 50,000 quartics", cmvroots.roots, "numpy.linalg.eigvals", stacked_eigenvalues, quartics)
    for degree in 8, 15, 16, 20, 32, 100, 1000:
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


if __name__ == "__main__":
    main()
