"""The full interface: options, guesses and error bounds."""

from __future__ import annotations

import operator
import warnings
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._input import Stack, read
from ._progress import Report, reporter
from ._result import ConvergenceWarning, Result, Statistics, Status

#: The status that `_core` gives a member whose coefficients are all zero.
ZERO_POLYNOMIAL = -3


class Settings(NamedTuple):
    descending: bool = False
    basis: str = "monomial"
    method: str = "auto"
    refine: bool = True
    threads: int = 1
    max_lanes: int = 0
    max_bits: int = 65536


def run(
    stack: Stack,
    settings: Settings,
    roots: NDArray[np.complex128],
    radii: NDArray[np.float64] | None = None,
    guessed: bool = False,
    report: Report | None = None,
) -> tuple[NDArray[np.int8], Statistics]:
    """Fills `roots` and `radii`, which have a row for each member, and returns the statuses."""
    count = len(stack.rows)
    statuses = np.zeros(count, np.int8)
    if count and stack.rows.dtype != object and not guessed:
        outputs = roots.ravel(), None if radii is None else radii.ravel(), statuses
        return statuses, Statistics(*_core.solve(stack.rows.ravel(), outputs, False, settings, report))
    counts = np.zeros((count, len(Statistics._fields)), int)
    for index in range(count):
        member = stack.member(index)
        if isinstance(member, np.ndarray):
            member = member.astype(np.complex128)
        outputs = roots[index], None if radii is None else radii[index], statuses[index : index + 1]
        try:
            counts[index] = _core.solve(member, outputs, guessed, settings, report if count == 1 else None)
        except ValueError as error:
            raise ValueError(f"{stack.name(index)}: {error}") from None
        if report and count > 1:
            report(index + 1, count)
    return statuses, Statistics(*counts[:, :3].sum(0).tolist(), *counts[:, 3:].max(0, initial=0).tolist())


def solve(
    c: Any,
    *,
    descending: bool = False,
    basis: Literal["monomial", "chebyshev"] = "monomial",
    guesses: ArrayLike | None = None,
    method: Literal["auto", "qr", "aberth"] = "auto",
    threads: int = 1,
    progress: bool | Report | None = False,
    refine: bool = True,
    max_bits: int = 65536,
    max_lanes: int = 0,
) -> Result:
    """All roots of a polynomial or a stack of them, each with a proved error bound.

    Parameters
    ----------
    c
        Coefficients along the last axis, constant term first. Integers, `Fraction`, `Decimal` and
        `longdouble` are taken exactly. Zero leading terms give infinite roots in the last slots.
    descending
        Takes the leading coefficient first.
    basis
        With "chebyshev", `c[k]` multiplies T_k(x).
    guesses
        One for each root. Each root stays in the slot of its guess.
    method
        Where the first estimates come from. All are equally accurate.
    threads
        The most threads to use, or 0 for all cores.
    progress
        True shows a bar if standard error is a terminal. A function is called with `done` and
        `total` about twenty times a second, and cancels by raising.
    refine
        False returns the method's own working-precision result.
    max_bits
        The most working precision. 0 stops at twice that of doubles.
    max_lanes
        1, 2, 4 or 8 caps the doubles in a SIMD vector.

    Warns
    -----
    ConvergenceWarning
        If a status is `Status.NOT_CONVERGED`.

    Examples
    --------
    >>> from fractions import Fraction
    >>> result = solve([Fraction(1, 100), Fraction(-1, 5), 1])
    >>> result.roots
    array([0.1+0.j, 0.1+0.j])
    >>> bool(result.radii.max() < 1e-16)
    True
    """
    choices = {
        "basis": ("monomial", "chebyshev"),
        "method": ("auto", "qr", "aberth"),
        "max_lanes": (0, 1, 2, 4, 8),
    }
    settings = Settings(bool(descending), basis, method, bool(refine), threads, max_lanes, max_bits)
    for name, allowed in choices.items():
        if getattr(settings, name) not in allowed:
            raise ValueError(f"{name} must be one of {allowed}, not {getattr(settings, name)!r}")
    for name in "threads", "max_bits":
        if operator.index(getattr(settings, name)) < 0:
            raise ValueError(f"{name} must not be negative")

    stack = read(c)
    count, degree = len(stack.rows), stack.rows.shape[1] - 1
    if degree < 0:
        raise ValueError("there are no coefficients")
    shape = (*stack.shape, degree)
    roots, radii = np.empty((count, degree), np.complex128), np.empty((count, degree))
    if guesses is not None:
        if np.shape(guesses) not in (shape, (degree,)):
            raise ValueError(f"guesses must have shape {shape}, not {np.shape(guesses)}")
        roots.reshape(shape)[...] = guesses
    with reporter(progress) as report:
        statuses, statistics = run(stack, settings, roots, radii, guesses is not None, report)

    if (statuses == ZERO_POLYNOMIAL).any():
        raise ValueError(f"every coefficient of {stack.name(int(statuses.argmin()))} is zero")
    if (statuses == Status.NOT_CONVERGED).any():
        message = f"the roots of {stack.name(int(statuses.argmax()))} did not converge: see the radii"
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    status = statuses.reshape(stack.shape) if stack.shape else Status(int(statuses[0]))
    return Result(roots.reshape(shape), radii.reshape(shape), status, statistics)
