"""From whatever the caller passes to doubles, and to text where doubles would round."""

from __future__ import annotations

import math
import operator
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, Literal, Optional

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import NDArray

from ._numbers import exact, is_complex, text
from ._series import SERIES, Domain, Form, unpack

NanPolicy = Literal["raise", "propagate"]
#: A member's index, its real parts, and its imaginary parts if it has any.
Text = tuple[int, list[str], Optional[list[str]]]

LARGEST_EXACT_INTEGER = 2**53


@dataclass
class Stack:
    """Polynomials of one length."""

    #: The axes other than that of the coefficients, and the place of that one.
    shape: tuple[int, ...]
    axis: int
    #: One polynomial a row, float64 or complex128. The rows of `exact` and `invalid` members are zero.
    doubles: NDArray[Any]
    #: The coefficients of each member that doubles cannot hold.
    exact: dict[int, NDArray[Any]]
    #: Which members have a term that is masked or not finite.
    invalid: NDArray[np.bool_]
    form: Form
    domain: Domain | None
    #: Whether the caller's numbers are in single precision.
    single: bool

    @property
    def real(self) -> bool:
        return self.doubles.dtype.kind == "f"

    @property
    def degree(self) -> int:
        return int(self.doubles.shape[1]) - 1

    def texts(self) -> list[Text]:
        return [
            (
                index,
                [text(term.real) for term in row],
                None if self.real else [text(term.imag) for term in row],
            )
            for index, row in self.exact.items()
        ]

    def leading_zeros(self) -> NDArray[np.intp]:
        """For each member."""
        nonzero = self.doubles != 0
        for index, row in self.exact.items():
            nonzero[index] = row != 0
        leading_first = nonzero[:, :: 1 if self.form.descending else -1]
        return np.asarray((~np.logical_or.accumulate(leading_first, axis=-1)).sum(axis=-1))

    def arranged(self, rows: NDArray[Any]) -> NDArray[Any]:
        """A row for each member, in the shape of the input."""
        return np.moveaxis(rows.reshape(*self.shape, rows.shape[-1]), -1, self.axis)

    def name(self, index: Any) -> str:
        """How a message refers to a member."""
        return f"polynomial {_position(index, self.shape)}" if self.shape else "the polynomial"


def read(coeffs: Any, form: Form, axis: int, nan_policy: NanPolicy, *, may_map: bool = True) -> Stack:
    """`form` is for coefficients that do not know their own. See `unpack` for `may_map`."""
    if nan_policy not in ("raise", "propagate"):
        raise ValueError(f"nan_policy must be 'raise' or 'propagate', not {nan_policy!r}")
    domain = None
    if isinstance(coeffs, (np.poly1d, SERIES)):
        coeffs, form, domain = unpack(coeffs, may_map)
    elif isinstance(coeffs, Sequence) and not isinstance(coeffs, (str, bytes, memoryview)):
        coeffs, form = _from_lists(list(coeffs), form, axis)
    given, mask = np.atleast_1d(np.asarray(coeffs)), np.ma.getmask(coeffs)  # type: ignore[no-untyped-call, unused-ignore]
    kind, size = given.dtype.kind, given.dtype.itemsize
    if kind not in "biufcOSUT":
        raise TypeError(f"coefficients must be numbers, not {given.dtype}")
    if mask is not np.ma.nomask and mask.any():
        if nan_policy == "raise":
            raise ValueError(f"coefficient {_position(mask.argmax(), given.shape)} is masked")
        given = np.where(mask, math.nan, given if kind in "fc" else given.astype(object))
    terms, doubles, rounded = _rounded(given)
    not_finite = ~np.isfinite(doubles) & ~rounded
    if nan_policy == "raise" and not_finite.any():
        where = _position(not_finite.argmax(), given.shape)
        raise LinAlgError(f"Array must not contain infs or NaNs: see coefficient {where}")

    *shape, length = np.moveaxis(given, operator.index(axis), -1).shape

    def rows(array: NDArray[Any]) -> NDArray[Any]:
        return np.moveaxis(array, axis, -1).reshape(math.prod(shape), length)

    def members_with(marks: NDArray[Any]) -> NDArray[np.bool_]:
        return np.asarray(rows(marks).any(axis=1)) if marks.any() else np.zeros(math.prod(shape), bool)

    invalid, doubles = members_with(not_finite), np.require(rows(doubles), None, ["C", "A", "E"])
    inexact = np.flatnonzero(members_with(rounded) & ~invalid)
    members = dict(zip(inexact.tolist(), rows(terms)[inexact].astype(object))) if len(inexact) else {}
    if members or invalid.any():
        doubles = doubles.copy()
        doubles[inexact] = doubles[invalid] = 0
    single = (kind == "f" and size <= 4) or (kind == "c" and size <= 8)
    return Stack(tuple(shape), axis, doubles, members, invalid, form, domain, single)


def warn_if_all_constant(stack: Stack, stacklevel: int) -> None:
    """A column of coefficients reads as a stack of constants, and would silently have no roots."""
    if not stack.shape or stack.invalid.all() or stack.degree < 0:
        return
    first_row = stack.doubles[0, :-1] if stack.form.descending else stack.doubles[0, 1:]
    if not first_row.any() and (stack.leading_zeros() >= stack.degree).all():
        message = "every polynomial of the stack is a constant: if the coefficients lie along another axis, pass axis="
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel + 1)


def _from_lists(nested: Any, form: Form, axis: int) -> tuple[NDArray[Any], Form]:
    """NumPy would drop the masks of the members and the order of a `poly1d`, and round or print some numbers."""
    level, kinds = nested, set(map(type, nested))
    outer_kinds = set(kinds)
    while kinds & {list, tuple}:
        level = list(chain.from_iterable(item for item in level if isinstance(item, (list, tuple))))
        kinds = set(map(type, level))
        outer_kinds |= kinds
    if any(issubclass(kind, SERIES) for kind in outer_kinds):
        raise TypeError("a series must be passed by itself, not in a list")
    if any(issubclass(kind, np.poly1d) for kind in outer_kinds):
        if outer_kinds != {np.poly1d} or axis not in (-1, 1):
            raise TypeError("a poly1d must be passed by itself, or in one list of them")
        return _from_lists([member.coeffs for member in nested], form, axis)[0], Form(descending=True)
    if any(issubclass(kind, np.ma.MaskedArray) for kind in outer_kinds):
        return _with_masks(nested), form
    array = np.asarray(nested)
    may_be_rounded = array.dtype in (np.float64, np.complex128) and not outer_kinds <= {
        list,
        tuple,
        float,
        complex,
    }
    if array.dtype.kind in "SU" or may_be_rounded and (np.abs(array.real) >= LARGEST_EXACT_INTEGER).any():
        array = np.array(nested, dtype=object)
    return array, form


def _with_masks(nested: Any) -> Any:
    if isinstance(nested, (list, tuple)):
        return np.ma.stack([_with_masks(item) for item in nested])  # type: ignore[no-untyped-call, unused-ignore]
    return np.ma.array(nested, dtype=object)  # type: ignore[no-untyped-call, unused-ignore]


def _rounded(terms: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.bool_]]:
    """The terms as exact numbers, the nearest doubles, and where those differ from them."""
    real = terms.dtype.kind != "c"
    if terms.dtype.kind in "OSUT":
        terms, real = _exact_objects(terms.astype(object))
    dtype = float if real else complex
    with np.errstate(all="ignore"):
        try:
            doubles = terms.astype(dtype, copy=False)
        except OverflowError:
            doubles = np.vectorize(lambda term: _nearest(term, dtype), [dtype])(terms)
        differ = np.zeros(terms.shape, bool)
        if terms.dtype.kind in "iu":
            long = np.abs(doubles) >= LARGEST_EXACT_INTEGER
            differ[long] = terms[long].astype(object) != doubles[long]
        elif terms.dtype == object or terms.real.dtype.itemsize > 8:
            differ = (doubles != terms) & ~np.isnan(doubles)
    return terms, doubles, differ


def _nearest(term: Any, dtype: type) -> Any:
    try:
        return dtype(term)
    except OverflowError:
        return math.inf


def _exact_objects(terms: NDArray[Any]) -> tuple[NDArray[Any], bool]:
    """The terms as `exact` gives them, and whether they are real."""
    kinds = set(map(type, terms.flat))
    if kinds <= {int, float, complex}:
        return terms, complex not in kinds
    checked = np.empty(terms.size, dtype=object)
    for index, term in enumerate(terms.flat):
        checked[index] = exact(term)
        if checked[index] is None:
            raise TypeError(f"coefficients must be numbers, but {_position(index, terms.shape)} is {term!r}")
    return checked.reshape(terms.shape), not any(map(is_complex, checked))


def _position(index: Any, shape: tuple[int, ...]) -> str:
    return str([int(axis) for axis in np.unravel_index(index, shape)])
