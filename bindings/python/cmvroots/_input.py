"""From whatever the caller passes to doubles, or to text where doubles would round."""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Optional, Union

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import NDArray

#: Polynomials back to back in doubles, or the real and imaginary parts of one as text.
Member = Union[NDArray[Any], tuple[list[str], Optional[list[str]]]]

LARGEST_EXACT_INTEGER = 2**53


@dataclass
class Stack:
    """Polynomials of one length."""

    #: The leading axes.
    shape: tuple[int, ...]
    #: One polynomial a row: float64 or complex128, or objects if doubles cannot hold them all.
    rows: NDArray[Any]
    real: bool
    single: bool

    def member(self, index: int) -> Member:
        row: NDArray[Any] = self.rows[index]
        if row.dtype != object:
            return row
        return [_text(term.real) for term in row], None if self.real else [_text(term.imag) for term in row]

    def name(self, index: int) -> str:
        """How a message refers to a member."""
        return f"polynomial {_position(index, self.shape)}" if self.shape else "the polynomial"


def read(coeffs: object) -> Stack:
    array = _as_array(coeffs)
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind not in "biufcO":
        raise TypeError(f"coefficients must be numbers, not {array.dtype}")
    if kind == "O":
        array, real = _checked_objects(array)
    else:
        real = kind != "c"
        if kind in "fc" and not np.isfinite(array).all():
            raise _not_finite(int(np.argmin(np.isfinite(array))), array.shape)
    doubles = _as_doubles(array, np.float64 if real else np.complex128)
    rows = array.astype(object) if doubles is None else doubles
    shape = array.shape[:-1]
    single = (kind == "f" and size <= 4) or (kind == "c" and size <= 8)
    return Stack(shape, rows.reshape(int(np.prod(shape)), array.shape[-1]), real, single)


def _as_array(coeffs: object) -> NDArray[Any]:
    if np.ma.is_masked(coeffs):  # type: ignore[no-untyped-call, unused-ignore]
        raise ValueError("a coefficient is masked")
    array = np.atleast_1d(np.asarray(coeffs))
    # NumPy has rounded any long integer that stood in a list with floats.
    mixed = isinstance(coeffs, (list, tuple)) and array.dtype in (np.float64, np.complex128)
    if mixed and (np.abs(array.real) >= LARGEST_EXACT_INTEGER).any():
        return np.array(coeffs, dtype=object)
    return array


def _checked_objects(array: NDArray[Any]) -> tuple[NDArray[Any], bool]:
    """A copy with no NumPy integers, which compare through floats; and whether it is real."""
    checked, real = np.empty(array.size, dtype=object), True
    for index, term in enumerate(array.flat):
        if isinstance(term, (numbers.Integral, np.bool_)):
            term = int(term)
        elif isinstance(term, (float, complex, np.inexact, Decimal)):
            if not (term.is_finite() if isinstance(term, Decimal) else np.isfinite(term)):
                raise _not_finite(index, array.shape)
            real &= not isinstance(term, (complex, np.complexfloating))
        elif isinstance(term, numbers.Rational):
            term = Fraction(int(term.numerator), int(term.denominator))
        else:
            raise TypeError(
                f"coefficient {_position(index, array.shape)} is no number that is known: {term!r}"
            )
        checked[index] = term
    return checked.reshape(array.shape), real


def _as_doubles(array: NDArray[Any], dtype: type) -> NDArray[Any] | None:
    """Aligned and contiguous, unless that would round. An array that is so already is not copied."""
    integers = array.dtype.kind in "iu" and array.size
    if integers and max(int(array.max()), -int(array.min())) > LARGEST_EXACT_INTEGER:
        array = array.astype(object)
    try:
        with np.errstate(all="ignore"):
            doubles: NDArray[Any] = np.require(array, dtype, ["C", "A", "E"])
    except OverflowError:
        return None
    could_round = array.dtype == object or array.real.dtype.itemsize > 8
    return None if could_round and not (doubles == array).all() else doubles


def _text(value: Any) -> str:
    if isinstance(value, Decimal):
        return str(value)
    # Decimal prints an integer of any length, where str has a limit.
    numerator, denominator = value.as_integer_ratio()
    return f"{Decimal(numerator)}" if denominator == 1 else f"{Decimal(numerator)}/{Decimal(denominator)}"


def _position(index: int, shape: tuple[int, ...]) -> str:
    return str([int(axis) for axis in np.unravel_index(index, shape)])


def _not_finite(index: int, shape: tuple[int, ...]) -> LinAlgError:
    return LinAlgError(f"Array must not contain infs or NaNs: see coefficient {_position(index, shape)}")
