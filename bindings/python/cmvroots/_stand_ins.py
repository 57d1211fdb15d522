"""The functions that keep NumPy's names and habits. They name no method, so the faster one runs."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._input import NanPolicy, read, warn_if_all_constant
from ._run import Settings, require_convergence, run, warn_of_overflow
from ._series import Form

DESCENDING, ASCENDING, CHEBYSHEV = Form(descending=True), Form(), Form(basis="chebyshev")


def roots(p: Any, *, axis: int = -1, nan_policy: NanPolicy = "raise", threads: int = 1) -> NDArray[Any]:
    """As `numpy.roots`: the roots of `p[0]*x**n + ... + p[n]`, by falling modulus.

    Each is within 2**-50 of its size, and a multiple root is one value, repeated. The result is real if
    the input and all roots are, and in single precision if the input is. A failure raises `LinAlgError`.
    Zero leading terms are dropped; in a stack they give `inf`. `help(cmvroots)` describes the kinds of
    input and the keywords.

    >>> roots([1, -6, 11, -6])
    array([3., 2., 1.])
    >>> roots([[1, 0, 4], [0, 1, -2]])
    array([[ 0.+2.j,  0.-2.j],
           [ 2.+0.j, inf+0.j]])
    """
    return _stand_in(p, DESCENDING, axis, nan_policy, threads)


def polyroots(c: Any, *, axis: int = -1, nan_policy: NanPolicy = "raise", threads: int = 1) -> NDArray[Any]:
    """As `numpy.polynomial.polynomial.polyroots`: the roots of `c[0] + c[1]*x + ...`, sorted.

    See `roots` for the accuracy, the types and stacks.

    >>> polyroots([-6, 11, -6, 1])
    array([1., 2., 3.])
    """
    return _stand_in(c, ASCENDING, axis, nan_policy, threads)


def chebroots(c: Any, *, axis: int = -1, nan_policy: NanPolicy = "raise", threads: int = 1) -> NDArray[Any]:
    """As `numpy.polynomial.chebyshev.chebroots`: the roots of `c[0]*T_0(x) + c[1]*T_1(x) + ...`, sorted.

    Each is within 2**-50 of max(1, |x|). See `roots` for the types and stacks.

    >>> chebroots([0.5, 0, 1])
    array([-0.5,  0.5])
    """
    return _stand_in(c, CHEBYSHEV, axis, nan_policy, threads)


def _stand_in(coeffs: object, form: Form, axis: int, nan_policy: NanPolicy, threads: int) -> NDArray[Any]:
    by_modulus = form is DESCENDING
    if axis == -1 and nan_policy == "raise" and threads == 1:
        quickly = _core.quick_roots(coeffs, by_modulus, form is CHEBYSHEV)
        if quickly is not None:
            return quickly
    stack = read(coeffs, form, axis, nan_policy)
    if stack.degree < 0 and not by_modulus:
        raise ValueError("Coefficient array is empty")
    # A member whose terms are all zero keeps these.
    found = np.full((len(stack.doubles), max(stack.degree, 0)), np.inf, np.complex128)
    if stack.degree >= 0:
        require_convergence(stack, run(stack, Settings(threads), (found.ravel(), None, False))[0])
    if stack.domain:
        stack.domain.apply(found)
    if by_modulus:
        _core.order_by_modulus(found.ravel(), found.shape[1], stack.real)
    with np.errstate(over="ignore", under="ignore"):
        result: NDArray[Any] = found.astype(np.complex64) if stack.single else found
    if stack.real and not result.imag.any():
        result = result.real.copy()
    result[stack.invalid] = np.nan if np.isrealobj(result) else complex(np.nan, np.nan)
    warn_if_all_constant(stack, stacklevel=3)
    warn_of_overflow(stack, result, stacklevel=3)
    if not stack.shape and not stack.invalid[0]:
        result = result[:, : max(stack.degree - stack.leading_zeros()[0], 0)]
    if not by_modulus:
        result.sort()
    return stack.arranged(result)
