"""NumPy's polynomial objects, which know their own order, basis and domain."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from numpy.typing import NDArray

from ._numbers import Complex, exact, fraction, is_complex, is_finite

#: The base class of every series in `numpy.polynomial`.
SERIES = Polynomial.__mro__[1]


class Form(NamedTuple):
    """How to read coefficients."""

    descending: bool = False
    basis: str = "monomial"


class Domain(NamedTuple):
    """A root t in the window of a series is `centre + scale * t` in its domain. The scale is positive."""

    centre: Fraction
    scale: Fraction

    def apply(self, roots: NDArray[Any], radii: NDArray[Any] | None = None) -> None:
        """Maps roots in place, and widens their radii by what that rounds."""
        centre, scale = map(_long, self)
        with np.errstate(all="ignore"):
            size = abs(centre) + scale * abs(roots)
            roots.real, roots.imag = (
                centre + scale * roots.real.astype(np.longdouble),
                scale * roots.imag.astype(np.longdouble),
            )
            if radii is not None:
                rounding = 4 * np.finfo(np.longdouble).eps * size + 2.0**-53 * abs(roots)
                radii[...] = np.nextafter(((scale * radii + rounding) * (1 + 2.0**-50)).astype(float), np.inf)

    def undo(self, points: NDArray[Any]) -> NDArray[Any]:
        return np.asarray((points - float(self.centre)) / float(self.scale))


def _long(value: Fraction) -> Any:
    return np.longdouble(float(value)) + float(value - Fraction(float(value)))


def unpack(series: Any, may_map: bool) -> tuple[NDArray[Any], Form, Domain | None]:
    """The coefficients of a `poly1d` or a series. Its domain is multiplied into them exactly, unless that
    would cost a Chebyshev series its basis and the caller `may_map` the roots instead."""
    if isinstance(series, np.poly1d):
        return series.coeffs, Form(descending=True), None
    if not isinstance(series, (Polynomial, Chebyshev)):
        raise TypeError(
            f"a {type(series).__name__} series cannot be solved: convert it to Chebyshev or Polynomial"
        )
    form = Form(basis="chebyshev" if isinstance(series, Chebyshev) else "monomial")
    ends = [*series.domain.tolist(), *series.window.tolist()]
    if ends[:2] == ends[2:] or not all(is_finite(exact(term)) for term in series.coef):
        return series.coef, form, None
    if not all(is_finite(exact(end)) for end in ends) or ends[0] == ends[1] or ends[2] == ends[3]:
        raise ValueError("the domain and the window must each have two different, finite ends")
    low, high, first, last = (_rational(end) for end in ends)
    # The variable of the series is t = offset + slope * x.
    slope = (last + -1 * first) * _inverse(high + -1 * low)
    offset = first + -1 * slope * low
    if form.basis == "chebyshev" and may_map and not (is_complex(slope) or is_complex(offset)):
        terms = series.coef.copy()
        if slope < 0:
            # Negating a Decimal would round it.
            terms[1::2] = (
                [-1 * _rational(term) for term in terms[1::2]] if terms.dtype == object else -terms[1::2]
            )
        return terms, form, Domain(-offset / slope, abs(1 / slope))
    return _substitute([_rational(term) for term in series.coef], form.basis, offset, slope), Form(), None


def _rational(term: Any) -> Any:
    value = exact(term)
    return Complex(fraction(value.real), fraction(value.imag)) if is_complex(value) else fraction(value)


def _inverse(value: Any) -> Any:
    square = value.real**2 + value.imag**2
    return Complex(value.real / square, -value.imag / square) if is_complex(value) else 1 / value


def _integers(values: list[Any]) -> tuple[list[Any], int]:
    """The numerators over a common denominator, and that."""
    common = math.lcm(*(Fraction(part).denominator for value in values for part in (value.real, value.imag)))
    scaled = (value * common for value in values)
    return [Complex(int(v.real), int(v.imag)) if is_complex(v) else int(v) for v in scaled], common


def _substitute(terms: list[Any], basis: str, offset: Any, slope: Any) -> NDArray[Any]:
    """A multiple of the series in powers of x, in integers: by Horner's rule, or Clenshaw's."""
    terms, ((offset, slope), unit) = _integers(terms)[0], _integers([offset, slope])
    later = latest = np.zeros(len(terms), object)
    for steps, term in enumerate(reversed(terms)):
        # Each step multiplies by `unit * t`, so each term is scaled by the units that it has missed.
        now = later * offset + np.roll(later, 1) * slope
        if basis == "chebyshev":
            now = now * (2 if steps < len(terms) - 1 else 1) + latest * -(unit**2)
        now[0] += term * unit**steps
        later, latest = now, later
    return later
