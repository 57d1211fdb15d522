"""Many polynomials over a Dask cluster: the mean number of real roots of a Gaussian one.

Each task solves a stack. Give the address of a scheduler, or nothing for a cluster on this machine.
"""

import sys
from typing import Any

import cmvroots
import distributed
import numpy as np

DEGREE, STACKS, STACK_SIZE = 10, 20, 10_000


def real_roots(seed: int) -> float:
    stack = np.random.default_rng(seed).normal(size=(STACK_SIZE, DEGREE + 1))
    # Real roots are exactly real, so no tolerance is needed.
    return float(np.count_nonzero(cmvroots.roots(stack).imag == 0)) / STACK_SIZE


def kac_expectation() -> float:
    x = (np.arange(10_000) + 0.5) / 10_000
    square = 1 / (1 - x**2) ** 2 - ((DEGREE + 1) * x**DEGREE / (1 - x ** (2 * DEGREE + 2))) ** 2
    return float(4 / np.pi * np.sqrt(square).mean())


def main() -> None:
    dask: Any = distributed
    local = {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with dask.Client(sys.argv[1]) if len(sys.argv) > 1 else dask.Client(**local) as client:
        mean = np.mean(client.gather(client.map(real_roots, range(STACKS))))
    print(f"{mean:.3f} real roots on average; Kac's formula gives {kac_expectation():.3f}")
    assert abs(mean - kac_expectation()) < 0.02


if __name__ == "__main__":
    main()
