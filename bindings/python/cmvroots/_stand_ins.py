"""The functions that keep NumPy's names and habits. They name no method, so the faster one runs."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import NDArray

from . import _core
from ._input import read
from ._result import Status
from ._solve import Settings, run


def roots(p: Any) -> NDArray[Any]:
    """As `numpy.roots`: the roots of `p[0]*x**n + ... + p[n]`, by falling modulus.

    Each is within 2**-50 of its size, and a multiple root is one value, repeated. Integers,
    `Fraction`, `Decimal` and `longdouble` are taken exactly. The result is real if the input and all
    roots are, and in single precision if the input is. NaN, Inf and a failure raise `LinAlgError`.

    Zero leading terms are dropped. In a stack, with coefficients along the last axis, they give `inf`.

    >>> roots([1, -6, 11, -6])
    array([3., 2., 1.])
    >>> roots([[1, 0, 4], [0, 1, -2]])
    array([[ 0.+2.j,  0.-2.j],
           [ 2.+0.j, inf+0.j]])
    """
    found = _core.quick(p, True, False)
    return _any_input(p, Settings(descending=True)) if found is None else found


def polyroots(c: Any) -> NDArray[Any]:
    """As `numpy.polynomial.polynomial.polyroots`: the roots of `c[0] + c[1]*x + ...`, sorted.

    See `roots` for the accuracy, the types and stacks.

    >>> polyroots([-6, 11, -6, 1])
    array([1., 2., 3.])
    """
    found = _core.quick(c, False, False)
    return _any_input(c, Settings()) if found is None else found


def chebroots(c: Any) -> NDArray[Any]:
    """As `numpy.polynomial.chebyshev.chebroots`: the roots of `c[0]*T_0(x) + c[1]*T_1(x) + ...`, sorted.

    Each is within 2**-50 of max(1, |x|). See `roots` for the types and stacks.

    >>> chebroots([0.5, 0, 1])
    array([-0.5,  0.5])
    """
    found = _core.quick(c, False, True)
    return _any_input(c, Settings(basis="chebyshev")) if found is None else found


def _any_input(coeffs: object, settings: Settings) -> NDArray[Any]:
    stack = read(coeffs)
    if not stack.rows.shape[1] and not settings.descending:
        raise ValueError("Coefficient array is empty")
    if not stack.shape:
        nonzero = np.flatnonzero(stack.rows[0] != 0)
        first, last = (nonzero[0], nonzero[-1]) if len(nonzero) else (stack.rows.shape[1], -1)
        stack.rows = stack.rows[:, first:] if settings.descending else stack.rows[:, : last + 1]
    degree = max(stack.rows.shape[1] - 1, 0)
    # A member of a stack whose terms are all zero keeps these.
    found = np.full((len(stack.rows), degree), np.inf, np.complex128)
    if found.size:
        statuses, _ = run(stack, settings._replace(method="aberth"), found)
        if (statuses == Status.NOT_CONVERGED).any():
            raise LinAlgError(f"the roots of {stack.name(int(statuses.argmax()))} did not converge")
    if settings.descending:
        _core.order_by_modulus(found.ravel(), degree, stack.real)
    with np.errstate(over="ignore", under="ignore"):
        result: NDArray[Any] = found.astype(np.complex64) if stack.single else found
    if stack.real and not result.imag.any():
        result = result.real.copy()
    if not settings.descending:
        result.sort()
    return result.reshape(*stack.shape, degree)
