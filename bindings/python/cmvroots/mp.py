"""Roots to any precision, as mpmath's numbers. This module needs mpmath: `pip install cmvroots[mp]`."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np
from mpmath import libmp, mp

from . import _core
from ._numbers import TOO_LONG, exact, is_finite, text
from ._result import Status
from ._run import TOO_LARGE, ZERO_POLYNOMIAL, Settings
from ._series import SERIES, unpack

__all__ = ["polyroots"]

#: With these, about one part in a million is rounded the wrong way, and then by a hair.
_GUARD_BITS = 20


def polyroots(
    coeffs: Iterable[Any],
    maxsteps: int = 50,
    cleanup: bool = True,
    extraprec: int = 10,
    error: bool = False,
    roots_init: Iterable[Any] | None = None,
    asc: bool | None = False,
    *,
    threads: int = 1,
) -> Any:
    """As `mpmath.polyroots`: the roots of `coeffs[0]*x**n + ... + coeffs[n]`, at mpmath's current precision.

    Each is proved to lie within `mp.eps` of its size. Real roots come first, ascending, and the others by the
    size of their imaginary parts. Multiple roots are no obstacle, and zero leading terms are dropped.

    The coefficients are taken exactly, and constants such as `mp.pi` with `extraprec` more bits. `maxsteps` and
    `roots_init` are not needed, and have no effect. `cleanup` gives real roots the type `mpf`; unlike mpmath's, it
    never replaces a small number by zero. With `error`, a bound on the absolute errors follows the roots. `asc`
    takes the constant term first, and a NumPy series is read by its own order, basis and domain.
    `threads` is the most threads to use, or 0 for all cores.

    >>> with mp.workdps(30):
    ...     print(polyroots([1, 0, -2])[1])
    1.41421356237309504880168872421
    """
    basis = "monomial"
    if threads < 0:
        raise ValueError("threads must not be negative")
    if isinstance(coeffs, (np.poly1d, SERIES)):
        coeffs, form, _ = unpack(coeffs, may_map=False)
        asc, basis = not form.descending, form.basis
    with mp.extraprec(extraprec):
        terms = [_term(term) for term in coeffs][:: -1 if asc else 1]
    re, im = [text(term.real) for term in terms], [text(term.imag) if term.imag else "0" for term in terms]
    digits = math.ceil((mp.prec + _GUARD_BITS) * math.log10(2)) + 1
    status, found = _core.solve_digits(re, im, basis, digits, Settings(threads))
    if status == ZERO_POLYNOMIAL:
        raise ValueError("the zero polynomial has every number as a root")
    if status == TOO_LARGE:
        raise ValueError(f"the precision is above 99,990 digits, or {TOO_LONG}")
    if status == Status.NOT_CONVERGED:
        raise mp.NoConvergence("the roots were not proved within 65,536 bits beyond the current precision")
    # The two of a pair share their digits.
    binary = functools.cache(_binary)
    parts = [
        (binary(re), libmp.mpf_neg(binary(im[1:])) if im[0] == "-" else binary(im))
        for re, im in found
        if re != "inf"
    ]
    roots = [mp.make_mpf(re) if cleanup and im == libmp.fzero else mp.make_mpc((re, im)) for re, im in parts]
    roots.sort(key=lambda root: (abs(root.imag), root.real, root.imag))
    return (roots, mp.eps * max([1, *map(abs, roots)])) if error else roots


def _term(term: Any) -> Any:
    """What `exact` does not know, such as a complex string, is left to mpmath."""
    value = exact(term)
    value = exact(mp.convert(term)) if value is None else value
    if not is_finite(value):
        raise ValueError(f"the coefficient {term} is not finite")
    return value


def _binary(part: str) -> Any:
    """Rounded once, however long. mpmath's own reading of text is neither."""
    return libmp.from_rational(*Decimal(part).as_integer_ratio(), mp.prec, libmp.round_nearest)
