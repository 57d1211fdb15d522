"""Single coefficients: any kind of number as an exact one, and that as text."""

from __future__ import annotations

import decimal
import math
import numbers
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

#: An irrational such as `sympy.sqrt(2)` is taken to this many digits. A root of multiplicity up to 6
#: then still has all of its own.
IRRATIONAL_DIGITS = 100
#: The library takes a million digits at most, so a longer number is refused before they are worked out.
MOST_BITS = 3_400_000
TOO_LONG = "the numbers are too long"
#: `Decimal(integer)` takes quadratic time and cannot be interrupted. Up to here that is microseconds.
LONGEST_DIRECT_BITS = 4096

_UNROUNDED = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)


@dataclass(frozen=True, eq=False)
class Complex:
    """A complex number with exact parts."""

    real: Any
    imag: Any

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def __eq__(self, other: object) -> bool:
        number: Any = other
        return bool(self.real == number.real and self.imag == number.imag)

    def __add__(self, other: Any) -> Complex:
        return Complex(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Any) -> Complex:
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return Complex(a * c - b * d, a * d + b * c)

    __radd__, __rmul__ = __add__, __mul__


def exact(term: Any) -> Any:
    """A number whose parts compare exactly with floats; NaN if it is not finite; None if it is no number."""
    if isinstance(term, (numbers.Integral, np.bool_)):
        return int(term)
    if isinstance(term, (float, complex, np.inexact, Complex)):
        return term
    if isinstance(term, Decimal):
        return term if term.is_finite() else math.nan
    if isinstance(term, numbers.Rational):
        return Fraction(int(term.numerator), int(term.denominator))
    if isinstance(term, (str, bytes)):
        return _from_text(term if isinstance(term, str) else term.decode(errors="replace"))
    if isinstance(term, np.ndarray):
        return None if term.ndim else math.nan if term is np.ma.masked else exact(term[()])
    if hasattr(term, "as_real_imag") and not getattr(term, "is_Float", False):
        return _from_sympy(term)
    if isinstance(term, numbers.Complex) and not isinstance(term, numbers.Real) or hasattr(term, "_mpc_"):
        return _joined(exact(term.real), exact(term.imag))
    if hasattr(term, "_mpf_"):
        return _from_binary(term)
    if hasattr(term, "as_integer_ratio"):
        return Fraction(*map(int, term.as_integer_ratio()))
    try:
        return float(term) if hasattr(term, "__float__") else None
    except TypeError:
        return None


def _joined(real: Any, imag: Any) -> Any:
    if real is None or imag is None:
        return None
    is_nan = any(isinstance(part, float) and not math.isfinite(part) for part in (real, imag))
    return complex(math.nan) if is_nan else Complex(real, imag)


def _from_text(word: str) -> Any:
    for kind in Decimal, Fraction:
        try:
            return exact(kind(word))
        except (ArithmeticError, ValueError):
            continue
    return None


def _from_binary(term: Any) -> Any:
    """The floats of mpmath, SymPy and gmpy2."""
    negative, mantissa, exponent, _ = term._mpf_
    if not mantissa:
        return float(term)
    if abs(exponent) > MOST_BITS:
        raise ValueError(TOO_LONG)
    return (-1 if negative else 1) * int(mantissa) * Fraction(2) ** int(exponent)


def _from_sympy(term: Any) -> Any:
    if not term.is_number:
        return None
    if term.is_finite is False or term.evalf().is_finite is not True:
        return math.nan
    parts = [_evaluated(part) for part in term.as_real_imag()]
    real, imag = (exact(part) if part.is_Number else None for part in parts)
    return real if imag == 0 else _joined(real, imag)


def _evaluated(real: Any) -> Any:
    """An expression that equals zero has no digits to give, only noise."""
    try:
        return (
            real
            if real.is_Number
            else real.evalf(IRRATIONAL_DIGITS, maxn=10 * IRRATIONAL_DIGITS, strict=True)
        )
    except ArithmeticError:
        if real.equals(0):
            return real - real
        raise ValueError(f"{real} cannot be told from zero") from None


def is_complex(term: Any) -> bool:
    return isinstance(term, (complex, np.complexfloating, Complex))


def is_finite(value: Any) -> bool:
    """Of what `exact` has returned."""
    return bool(np.isfinite(value)) if isinstance(value, (float, complex, np.inexact)) else value is not None


def fraction(value: Any) -> Fraction:
    """A real number from `exact`."""
    if isinstance(value, Decimal) and abs(value.adjusted()) > MOST_BITS * math.log10(2):
        raise ValueError(TOO_LONG)
    return Fraction(*value.as_integer_ratio())


def text(value: Any) -> str:
    """A real number from `exact`, as the library reads it."""
    if isinstance(value, Decimal):
        return str(value)
    parts = value.as_integer_ratio()
    if max(part.bit_length() for part in parts) > MOST_BITS:
        raise ValueError(TOO_LONG)
    return "/".join(str(_decimal(part)) for part in parts[: 1 + (parts[1] != 1)])


def _decimal(integer: int) -> Decimal:
    """By halves, in near-linear time."""
    powers: dict[int, Decimal] = {}

    def convert(value: int, bits: int) -> Decimal:
        if bits <= LONGEST_DIRECT_BITS:
            return Decimal(value)
        low = bits // 2
        if low not in powers:
            powers[low] = _UNROUNDED.power(2, low)
        upper, lower = convert(value >> low, bits - low), convert(value & (1 << low) - 1, low)
        return _UNROUNDED.fma(upper, powers[low], lower)

    return convert(integer, integer.bit_length())
