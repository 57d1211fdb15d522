"""Runs the library on a stack, and turns its statuses into exceptions and warnings."""

from __future__ import annotations

import operator
import warnings
from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import NDArray

from . import _core
from ._input import Stack
from ._numbers import TOO_LONG
from ._progress import Report
from ._result import Statistics, Status

#: The statuses of C that only `_core` returns.
ZERO_POLYNOMIAL = -3
TOO_LARGE = -4


class Settings(NamedTuple):
    """The default is for functions that name no method, and so take the faster one."""

    threads: int = 1
    method: str = "aberth"
    refine: bool = True
    max_lanes: int = 0
    max_bits: int = 65536


def run(
    stack: Stack, settings: Settings, task: tuple[Any, ...], report: Report | None = None
) -> tuple[NDArray[np.int8], Statistics]:
    """Returns each member's status. `task` holds flat arrays for the results: see `Task` in Rust."""
    for name in "threads", "max_bits":
        if operator.index(getattr(settings, name)) < 0:
            raise ValueError(f"{name} must not be negative")
    statuses = np.zeros(len(stack.doubles), np.int8)
    if not len(statuses):
        return statuses, Statistics()
    members = stack.doubles.ravel(), stack.texts(), statuses
    statistics = Statistics(*_core.run(members, task, stack.form, settings, report))
    statuses[stack.invalid] = Status.NOT_FINITE
    if (statuses == TOO_LARGE).any():
        raise ValueError(
            f"{stack.name((statuses == TOO_LARGE).argmax())}: the degree is too high, or {TOO_LONG}"
        )
    return statuses, statistics


def refuse_zero_polynomials(stack: Stack, statuses: NDArray[np.int8]) -> None:
    if (statuses == ZERO_POLYNOMIAL).any():
        raise ValueError(f"every coefficient of {stack.name(statuses.argmin())} is zero")


def require_convergence(stack: Stack, statuses: NDArray[np.int8]) -> None:
    if (statuses == Status.NOT_CONVERGED).any():
        raise LinAlgError(f"the roots of {stack.name(statuses.argmax())} did not converge")


def warn_of_overflow(stack: Stack, roots: NDArray[Any], stacklevel: int, padded: bool = True) -> None:
    """`roots` has a row for each member. If it is `padded`, each zero leading term has left an infinity."""
    infinite = np.isinf(roots)
    if infinite.any():
        beyond = infinite.sum(axis=1) > (stack.leading_zeros() if padded else 0)
        if beyond.any():
            message = f"a root of {stack.name(beyond.argmax())} is beyond the range of {roots.real.dtype}"
            warnings.warn(f"{message}, and is given as inf", RuntimeWarning, stacklevel=stacklevel + 1)
