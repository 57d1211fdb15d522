"""Real roots, sides and stability."""

import math
from fractions import Fraction

import numpy as np
import pytest
from cmvroots import is_stable, locate, real_roots
from numpy.polynomial import Chebyshev, Polynomial
from numpy.testing import assert_array_equal

NEAR_MISS = [10**40, -2 * 10**40, 10**40 + 1]
NAN = math.nan


@pytest.mark.parametrize("kind", [list, tuple, np.array, np.float32, np.complex128, np.poly1d])
def test_each_kind_of_input_gives_one_answer(kind):
    cubic = kind([0, 1, -6, 11, -6])
    for threads in 1, 2:
        assert real_roots(cubic, 1, 2, threads=threads).tolist() == [1, 2]
        found = locate(cubic, "unit_circle", threads=threads)
        assert found.roots.tolist() == [1, 2, 3] and found.sides.tolist() == [0, 1, 1]
        assert is_stable(cubic, threads=threads) is False
        assert is_stable(kind([0, 2, 1]), discrete=True, threads=threads) is True


def test_answers_are_exact():
    assert len(real_roots(NEAR_MISS)) == 0
    assert locate(NEAR_MISS, "real_axis").sides.tolist() == [1, -1]
    assert real_roots([1, Fraction(-2, 3), Fraction(1, 9)]).tolist() == [1 / 3] * 2
    assert not is_stable([1, -1e-25, 1]) and is_stable([1, 1e-25, 1])
    assert not is_stable([[1, b / 100, 1] for b in range(-199, 200)], discrete=True).any()


def test_a_series_is_read_in_its_domain():
    assert real_roots(Polynomial([0, 1], domain=[0, 2]), 1, 1).tolist() == [1]
    assert real_roots(Chebyshev([0, -1, 0, 1], domain=[2, 4]), 2, 3).tolist() == [2, 3]
    assert real_roots(Chebyshev([0, -1, 0, 1]), 0).tolist() == [0, 1]
    assert is_stable(Chebyshev([0, 1], domain=[-3, 2])) and not is_stable(Chebyshev([0, 1], domain=[-2, 2]))


def test_a_stack_keeps_its_shape():
    stack = [[1, 0, -4], [0, 1, 3], [1, NAN, 0], NEAR_MISS]
    keywords = {"nan_policy": "propagate"}
    expected = np.array([[-2, 2], [-3, NAN], [NAN, NAN], [NAN, NAN]])
    assert_array_equal(real_roots(stack, **keywords), expected)
    assert_array_equal(real_roots(np.array(stack, object).T, axis=0, **keywords), expected.T)
    assert locate(stack, "imaginary_axis", **keywords).sides.tolist() == [[-1, 1], [-1, 2], [2, 2], [1, 1]]
    assert is_stable(stack, **keywords).tolist() == [False, True, False, False]
    assert real_roots(np.ones((0, 3, 5))).shape == (0, 3, 4)
    assert np.isnan(real_roots([1, NAN, 0], **keywords)).tolist() == [True, True]


def test_a_root_beyond_the_range_keeps_its_sign():
    with pytest.warns(RuntimeWarning, match="beyond the range"):
        assert real_roots([1e-300, 1e300]).tolist() == [-math.inf]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: real_roots([1, 1j]), TypeError, "must be real"),
        (lambda: real_roots([0, 0]), ValueError, "is zero"),
        (lambda: is_stable([]), ValueError, "no coefficients"),
        (lambda: real_roots([1, 1], NAN), ValueError, "NaN"),
        (lambda: real_roots([3, -1], Fraction(1, 3)), ValueError, "must be a double"),
        (lambda: real_roots([3, -1], 10**400), ValueError, "must be a double"),
        (lambda: real_roots([1, 1], [0, 1]), TypeError, "one real number"),
        (lambda: locate([1, 1], "circle"), ValueError, "curve must be"),
        (lambda: is_stable([1, NAN]), np.linalg.LinAlgError, "NaN"),
    ],
)
def test_wrong_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
