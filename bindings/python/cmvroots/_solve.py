"""The full interface: options, guesses and error bounds."""

from __future__ import annotations

import warnings
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._input import NanPolicy, read, warn_if_all_constant
from ._progress import Report, reporter
from ._result import ConvergenceWarning, Result, Status
from ._run import Settings, refuse_zero_polynomials, run, warn_of_overflow
from ._series import Form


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
    axis: int = -1,
    nan_policy: NanPolicy = "raise",
) -> Result:
    """All roots of a polynomial or a stack of them, each with a proved error bound.

    Parameters
    ----------
    c
        Coefficients, constant term first: see `help(cmvroots)` for the kinds of input. Zero leading terms
        give infinite roots in the last slots.
    descending
        Takes the leading coefficient first.
    basis
        With "chebyshev", `c[k]` multiplies T_k(x).
    guesses
        One for each root. Each root stays in the slot of its guess. After a long step along a path, two
        roots may have traded guesses, and the status does not show that.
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
    axis
        The axis of the coefficients, which in the result is that of the roots.
    nan_policy
        With "propagate", a member that has NaN, Inf or a masked term gets NaN and `Status.NOT_FINITE`.

    Warns
    -----
    ConvergenceWarning
        If a status is `Status.NOT_CONVERGED`.
    RuntimeWarning
        If a root is beyond the range of doubles, or every member of a stack is a constant.

    Examples
    --------
    >>> from fractions import Fraction
    >>> result = solve([Fraction(1, 100), Fraction(-1, 5), 1])
    >>> result.roots
    array([0.1+0.j, 0.1+0.j])
    >>> bool(result.radii.max() < 1e-16)
    True
    """
    for name, value, allowed in [
        ("basis", basis, ("monomial", "chebyshev")),
        ("method", method, ("auto", "qr", "aberth")),
        ("max_lanes", max_lanes, (0, 1, 2, 4, 8)),
    ]:
        if value not in allowed:
            raise ValueError(f"{name} must be one of {allowed}, not {value!r}")
    stack = read(c, Form(bool(descending), basis), axis, nan_policy)
    if stack.degree < 0:
        raise ValueError("there are no coefficients")
    radii = np.full((len(stack.doubles), stack.degree), np.nan)
    roots = np.empty(radii.shape, np.complex128)
    if guesses is not None:
        starts, shape = np.asarray(guesses, complex), stack.arranged(roots).shape
        if starts.shape not in (shape, (stack.degree,)):
            raise ValueError(f"guesses must have shape {shape}, not {starts.shape}")
        starts = stack.domain.undo(starts) if stack.domain else starts
        (roots if starts.ndim == 1 else stack.arranged(roots))[...] = starts
    with reporter(progress) as report:
        task = roots.ravel(), radii.ravel(), guesses is not None
        statuses, statistics = run(
            stack, Settings(threads, method, bool(refine), max_lanes, max_bits), task, report
        )

    refuse_zero_polynomials(stack, statuses)
    if nan_policy == "raise" and (statuses == Status.NOT_FINITE).any():
        raise ValueError(f"{stack.name(statuses.argmin())}: the guesses hold a NaN or an infinity")
    if (statuses == Status.NOT_CONVERGED).any():
        message = f"the roots of {stack.name(statuses.argmax())} did not converge: see the radii"
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    roots[statuses == Status.NOT_FINITE] = complex(np.nan, np.nan)
    if stack.domain:
        stack.domain.apply(roots, radii)
        statuses[(statuses == Status.OK) & np.isinf(roots).any()] = Status.INFINITE_ROOTS
    warn_if_all_constant(stack, stacklevel=2)
    warn_of_overflow(stack, roots, stacklevel=2)
    status = statuses.reshape(stack.shape) if stack.shape else Status(int(statuses[0]))
    return Result(stack.arranged(roots), stack.arranged(radii), status, statistics, axis)
