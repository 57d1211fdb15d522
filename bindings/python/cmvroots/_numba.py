"""Lets `roots` and `real_roots` be called in `numba.njit`. Numba imports this module through an entry point."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from llvmlite.binding import add_symbol
from numba import literal_unroll, types
from numba.core.errors import TypingError
from numba.extending import overload, register_jitable
from numpy.linalg import LinAlgError

from . import _core
from ._input import LARGEST_EXACT_INTEGER
from ._questions import real_roots
from ._stand_ins import roots


def register() -> None:
    """The entry point. Importing the module has done the work."""


def _external(name: str, address: int, *arguments: Any) -> Any:
    """By name, so that a function that calls it can be cached on disk."""
    add_symbol(name, address)
    return types.ExternalFunction(name, types.intp(types.intp, types.voidptr, *arguments, types.voidptr))


_addresses = _core.jit_addresses()
_solve_real = _external("cmvroots_jit_solve_real", _addresses[0])
_solve_complex = _external("cmvroots_jit_solve_complex", _addresses[1])
_solve_interval = _external("cmvroots_jit_solve_interval", _addresses[2], types.float64, types.float64)


def _is_complex(p: Any) -> bool:
    is_vector = isinstance(p, types.Array) and p.ndim == 1 or isinstance(p, (types.List, types.ListType))
    kinds = list(p) if isinstance(p, types.BaseTuple) else [p.dtype] if is_vector else []
    if not kinds or not all(isinstance(kind, types.Number) for kind in kinds):
        raise TypingError(
            "in compiled code, cmvroots takes one polynomial: a vector, a list or a tuple of numbers"
        )
    return any(isinstance(kind, types.Complex) for kind in kinds)


def _doubles(p: Any, dtype: Any) -> Any:
    """A copy of the coefficients without zero leading terms."""
    raise NotImplementedError("only compiled code calls this")


@overload(_doubles)  # type: ignore[untyped-decorator, unused-ignore]
def _compiled_doubles(p: Any, dtype: Any) -> Any:
    is_tuple = isinstance(p, types.BaseTuple)
    integers = tuple(isinstance(kind, types.Integer) for kind in (p if is_tuple else [p.dtype]))

    def copy(p: Any, dtype: Any) -> Any:
        terms = np.empty(len(p), dtype)
        for index, term in enumerate(p):
            terms[index] = term
        return _checked(terms, integers)

    def copy_tuple(p: Any, dtype: Any) -> Any:
        terms, index = np.empty(len(p), dtype), 0
        # The terms may differ in type.
        for term in literal_unroll(p):
            terms[index] = term
            index += 1  # noqa: SIM113
        return _checked(terms, integers)

    return copy_tuple if is_tuple else copy


@register_jitable  # type: ignore[untyped-decorator, unused-ignore]
def _checked(terms: Any, integers: tuple[bool, ...]) -> Any:
    """`integers` tells which terms were integers, with one entry for all unless they came as a tuple."""
    first = len(terms)
    for index in range(len(terms) - 1, -1, -1):
        if not np.isfinite(terms[index]):
            raise LinAlgError("Array must not contain infs or NaNs")
        if integers[index % len(integers)] and abs(terms[index].real) >= LARGEST_EXACT_INTEGER:
            raise ValueError("in compiled code, integer coefficients must be below 2**53")
        first = index if terms[index] != 0 else first
    return terms[first:]


@overload(roots)  # type: ignore[untyped-decorator, unused-ignore]
def _compiled_roots(p: Any) -> Any:
    dtype, solve = (np.complex128, _solve_complex) if _is_complex(p) else (np.float64, _solve_real)

    def compiled(p: Any) -> Any:
        terms = _doubles(p, dtype)
        found = np.empty(max(len(terms) - 1, 0), np.complex128)
        if len(found) and solve(len(found), terms.ctypes, found.ctypes) < 0:
            raise LinAlgError("the roots did not converge")
        return found

    return compiled


@overload(real_roots)  # type: ignore[untyped-decorator, unused-ignore]
def _compiled_real_roots(p: Any, lower: Any = -math.inf, upper: Any = math.inf) -> Any:
    if _is_complex(p):
        raise TypingError("the coefficients must be real")
    lower_is_integer, upper_is_integer = (isinstance(end, types.Integer) for end in (lower, upper))

    def compiled(p: Any, lower: Any = -math.inf, upper: Any = math.inf) -> Any:
        terms = _doubles(p, np.float64)
        if len(terms) == 0:
            raise ValueError("every coefficient of the polynomial is zero")
        if math.isnan(lower) or math.isnan(upper):
            raise ValueError("an end of the interval is NaN")
        if (
            lower_is_integer
            and abs(lower) > LARGEST_EXACT_INTEGER
            or upper_is_integer
            and abs(upper) > LARGEST_EXACT_INTEGER
        ):
            raise ValueError("in compiled code, an integer end must not be above 2**53")
        found = np.empty(len(terms) - 1)
        count = _solve_interval(len(found), terms.ctypes, float(lower), float(upper), found.ctypes)
        if count < 0:
            raise LinAlgError("the roots did not converge")
        return found[:count]

    return compiled
