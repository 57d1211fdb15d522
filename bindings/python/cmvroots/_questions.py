"""Exact answers about the roots: which are real, which side of a curve they lie on, and whether they are stable."""

from __future__ import annotations

import math
import sys
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._input import NanPolicy, Stack, read, warn_if_all_constant
from ._numbers import exact, is_complex
from ._run import Settings, refuse_zero_polynomials, require_convergence, run, warn_of_overflow
from ._series import Form

CURVES = ("real_axis", "imaginary_axis", "unit_circle")
#: The side in the slot of a zero leading term, or of a member that is not finite.
UNKNOWN = 2


class Located(NamedTuple):
    """What `locate` returns."""

    #: By rising real part, a multiple root repeated.
    roots: NDArray[np.complex128]
    #: -1, 0 or 1 for each root. In a stack it is 2 where a slot holds none.
    sides: NDArray[np.int8]


def real_roots(
    p: Any,
    lower: float = -math.inf,
    upper: float = math.inf,
    *,
    axis: int = -1,
    nan_policy: NanPolicy = "raise",
    threads: int = 1,
) -> NDArray[np.float64]:
    """The real roots of the real polynomial `p[0]*x**n + ... + p[n]` from `lower` to `upper`, ends included.

    They ascend, a multiple root repeated, and their number is exact. A stack keeps its shape and is padded with
    NaN, so `[..., 0]` is each member's first root. The ends are doubles, as is the result.
    `help(cmvroots)` describes the kinds of input and the keywords.

    >>> real_roots([1, -6, 11, -6], 0, 2)
    array([1., 2.])
    >>> real_roots([[1, 0, -4], [1, 0, 4]], lower=0)
    array([[ 2., nan],
           [nan, nan]])
    """
    lower, upper = _end(lower), _end(upper)
    if axis == -1 and nan_policy == "raise" and threads == 1:
        quickly = _core.quick_real_roots(p, lower, upper)
        if quickly is not None:
            return quickly
    stack = _real(_read(p, axis, nan_policy))
    found = np.full((len(stack.doubles), stack.degree), np.nan)
    _answer(stack, threads, (found.ravel(), lower, upper))
    warn_if_all_constant(stack, stacklevel=2)
    warn_of_overflow(stack, found, stacklevel=2, padded=False)
    is_padded = stack.shape or stack.invalid[0]
    return stack.arranged(found) if is_padded else found[~np.isnan(found)]


def locate(
    p: Any,
    curve: Literal["real_axis", "imaginary_axis", "unit_circle"],
    *,
    axis: int = -1,
    nan_policy: NanPolicy = "raise",
    threads: int = 1,
) -> Located:
    """The roots of `p[0]*x**n + ... + p[n]`, and the exact side of `curve` that each true root lies on.

    A side is the sign of Im z, of Re z or of abs(z) - 1, so 0 means exactly on the curve. Zero leading terms are
    dropped; in a stack they give `inf`. `help(cmvroots)` describes the kinds of input and the keywords.

    >>> locate([1, -2.5, 2, -0.5], "unit_circle").sides.tolist()
    [-1, 0, 0]
    """
    if curve not in CURVES:
        raise ValueError(f"curve must be one of {CURVES}, not {curve!r}")
    if axis == -1 and nan_policy == "raise" and threads == 1:
        quickly = _core.quick_locate(p, CURVES.index(curve))
        if quickly is not None:
            return Located(quickly[0], quickly[1])
    stack = _read(p, axis, nan_policy)
    roots, sides = _locate(stack, curve, threads)
    warn_if_all_constant(stack, stacklevel=2)
    warn_of_overflow(stack, roots, stacklevel=2)
    is_padded = stack.shape or stack.invalid[0]
    kept = stack.degree if is_padded else stack.degree - stack.leading_zeros()[0]
    return Located(stack.arranged(roots[:, :kept]), stack.arranged(sides[:, :kept]))


def is_stable(
    p: Any, discrete: bool = False, *, axis: int = -1, nan_policy: NanPolicy = "raise", threads: int = 1
) -> Any:
    """Whether every root of `p[0]*x**n + ... + p[n]` is strictly in the left half-plane, or if `discrete`,
    strictly inside the unit circle. The answer is exact.

    Zero leading terms only lower the degree. A stack gives an array of booleans, in which a member that
    `nan_policy="propagate"` lets through is not stable.

    >>> is_stable([1, 1e-25, 1]), is_stable([1, 0, 1])
    (True, False)
    """
    curve = "unit_circle" if discrete else "imaginary_axis"
    if axis == -1 and nan_policy == "raise" and threads == 1:
        quickly = _core.quick_locate(p, CURVES.index(curve))
        if quickly is not None:
            return quickly[2]
    stack = _read(p, axis, nan_policy)
    sides = _locate(stack, curve, threads)[1]
    warn_if_all_constant(stack, stacklevel=2)
    stable = ((sides == -1) | (sides == UNKNOWN)).all(axis=1) & ~stack.invalid
    return stable.reshape(stack.shape) if stack.shape else bool(stable[0])


def _end(value: Any) -> float:
    """An end that was rounded could gain or lose a root, so that is left to the caller."""
    number = value if type(value) in (float, int) else exact(value)
    if number is None or is_complex(number):
        raise TypeError(f"an end of the interval must be one real number, not {value!r}")
    if isinstance(number, (float, np.floating)) and math.isnan(number):
        raise ValueError("an end of the interval is NaN")
    if sys.float_info.max < abs(number) < math.inf or float(number) != number:
        raise ValueError(
            "an end of the interval must be a double, and this one is not: round it with float()"
        )
    return float(number)


def _read(p: Any, axis: int, nan_policy: NanPolicy) -> Stack:
    stack = read(p, Form(descending=True), axis, nan_policy, may_map=False)
    if stack.degree < 0:
        raise ValueError("there are no coefficients")
    return stack


def _real(stack: Stack) -> Stack:
    if stack.real:
        return stack
    if stack.doubles.imag.any() or any(term.imag for row in stack.exact.values() for term in row):
        raise TypeError('the coefficients must be real: for complex ones, use locate(p, "real_axis")')
    return replace(stack, doubles=stack.doubles.real.copy())


def _locate(stack: Stack, curve: str, threads: int) -> tuple[NDArray[np.complex128], NDArray[np.int8]]:
    roots = np.full((len(stack.doubles), stack.degree), complex(np.nan, np.nan))
    sides = np.full(roots.shape, UNKNOWN, np.int8)
    _answer(stack, threads, (roots.ravel(), sides.ravel(), CURVES.index(curve)))
    return roots, sides


def _answer(stack: Stack, threads: int, task: tuple[Any, ...]) -> None:
    statuses = run(stack, Settings(threads), task)[0]
    refuse_zero_polynomials(stack, statuses)
    require_convergence(stack, statuses)
