"""Each way in gives the right roots, or says that it cannot."""

import itertools
import os
import signal
import threading
import time
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from cmvroots import Status, chebroots, polyroots, roots, solve
from numpy.linalg import LinAlgError
from numpy.polynomial import Chebyshev, Hermite, Legendre, Polynomial

pytestmark = pytest.mark.filterwarnings("error")


def by_solve(terms, **keywords):
    return solve(terms, **keywords).roots


def by_solve_in_another_form(terms, **keywords):
    return solve(terms, descending=True, basis="chebyshev", **keywords).roots


FUNCTIONS = [roots, polyroots, chebroots, by_solve, by_solve_in_another_form]


def module(name):
    return __import__(name) if "CMVROOTS_NO_SKIP" in os.environ else pytest.importorskip(name)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("threads", [1, 2])
def test_objects_are_read_by_their_own_order_basis_and_domain(function, threads):
    for series, expected in [
        (np.poly1d([1, -5, 6]), [2, 3]),
        (Polynomial([6, -5, 1]), [2, 3]),
        (Chebyshev([0.5, 0, 1]), [-0.5, 0.5]),
        (Polynomial([-0.25, 0, 1], domain=[0, 4]), [1, 3]),
        (Polynomial([Fraction(-1, 3), 1], domain=[0, 3], window=[0, 1]), [1]),
        (Polynomial([-0.25, 0, 1], domain=[0, 4j]), [1j, 3j]),
        (Chebyshev([0.5, 0, 1], domain=[0, 4]), [1, 3]),
        (Chebyshev([-0.5, 1], domain=[4, 0]), [1]),
        (Chebyshev([Decimal(3 * 2**200 + 3), Decimal(2**200 + 1)], domain=[1, -1]), [3]),
        (Chebyshev([0.5, 0, 1, 0], domain=[0, 4j]).trim(), [1j, 3j]),
        # Mapping this root from the window would lose all its digits.
        (Polynomial([1, 1, 2.0**-60], domain=[0, 2]), [-(2.0**60), -(2.0**-60)]),
    ]:
        assert np.sort(function(series, threads=threads)).tolist() == expected, series
    assert np.sort(function([np.poly1d([1, -5, 6]), np.poly1d([1, -3, 2])])).tolist() == [[2, 3], [1, 2]]
    for wrong, name in [
        (Legendre([1, 2]), "Legendre"),
        (Hermite([1, 2]), "Hermite"),
        ([Polynomial([1, 2])], "series"),
    ]:
        with pytest.raises(TypeError, match=name):
            function(wrong)


def test_a_mapped_series_has_true_radii_and_takes_guesses_in_its_domain():
    series = Chebyshev([Fraction(1, 3), 0, 1], domain=[0.1, 7])
    result = solve(series, guesses=[5, 1])
    for root, radius in zip(result.roots, result.radii):
        ends = [Fraction(root.real) + side * Fraction(radius) for side in (-1, 1)]
        values = [2 * ((2 * x - 7 - Fraction(0.1)) / (7 - Fraction(0.1))) ** 2 - Fraction(2, 3) for x in ends]
        assert values[0] * values[1] < 0 and radius < 4e-15
    assert result.roots[0].real > result.roots[1].real


@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_roots_lie_along_the_axis_of_the_coefficients(function):
    stack = np.random.default_rng(1).normal(size=(3, 4, 5))
    for axis in range(-3, 3):
        assert (
            function(stack, axis=axis) == np.moveaxis(function(np.moveaxis(stack, axis, -1)), -1, axis)
        ).all()
    with pytest.raises(ValueError, match="axis"):
        function([1, 2], axis=1)
    for constants in [[1], [-3], [2]], np.ones((2, 1)):
        with pytest.warns(RuntimeWarning, match="axis="):
            assert function(constants).size == 0
    assert function([[1], [-3], [2]], axis=0).shape == (2, 1)


def test_results_and_guesses_follow_the_axis():
    result = solve([[2, 6], [-3, -5], [1, 1]], axis=0, guesses=[[2, 3], [1, 2]])
    assert result.roots.tolist() == result[:].roots.tolist() == [[2, 3], [1, 2]]
    assert result[1].roots.tolist() == [3, 2]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_bad_member_spoils_only_itself(function):
    good = [2, -3, 1]
    for stack in [
        [good, [1, np.nan, 1]],
        np.array([good, [1, 1, -np.inf]], np.longdouble),
        [good, [Fraction(1, 3), Decimal("inf"), 1]],
        np.ma.array([good, good], mask=[[0, 0, 0], [0, 1, 0]]),
        [good, np.ma.array(good, mask=[0, 1, 0])],
        [good, [1, np.ma.masked, 1]],
    ]:
        found = function(stack, nan_policy="propagate")
        assert (found[0] == function(good)).all() and np.isnan(found[1]).all()
        with pytest.raises((LinAlgError, ValueError), match=r"\[1, [12]\]"):
            function(stack)
    assert np.isnan(function([1, np.nan, 1], nan_policy="propagate")).tolist() == [True, True]
    with pytest.raises(ValueError, match="nan_policy"):
        function(good, nan_policy="omit")


def test_a_bad_member_has_a_status_of_its_own():
    assert solve([[1, 1], [np.nan, 1]], nan_policy="propagate").status.tolist() == [
        Status.OK,
        Status.NOT_FINITE,
    ]


def test_strings_are_exact():
    for terms in ["1", "-0.2", "1e-2"], np.array(["1", "-1/5", " .01"]), np.array([b"100", b"-20", b"1"]):
        assert roots(terms).tolist() == [0.1, 0.1]
    assert roots(["1", -0.2, 0.01]).tolist() == roots([1, -0.2, 0.01]).tolist()
    with pytest.raises(LinAlgError):
        roots(["1", "nan"])


def test_the_numbers_of_other_packages_are_exact():
    mpmath, sympy, gmpy2 = module("mpmath"), module("sympy"), module("gmpy2")
    odd = 2**40 + 1
    with mpmath.workprec(100), gmpy2.context(precision=100):
        kinds = [mpmath.mpf, mpmath.mpc, sympy.Integer, gmpy2.mpz, gmpy2.mpq, gmpy2.mpfr, gmpy2.mpc]
        for kind in [*kinds, lambda term: sympy.Float(term, 40), lambda term: term * (1 + sympy.I)]:
            assert roots([kind(term) for term in (1, -2 * odd, odd**2)]).tolist() == [odd, odd]
    assert roots([1, -2 * sympy.sqrt(2), 2]).tolist() == [2**0.5] * 2
    assert roots([1, -sympy.pi]).tolist() == roots([1, -mpmath.pi]).tolist() == [np.pi]
    assert roots([sympy.sin(1) ** 2 + sympy.cos(1) ** 2 - 1, 1, -2]).tolist() == [2]
    assert roots([1, mpmath.mpf(0), -1]).tolist() == [1, -1]
    for term in (
        mpmath.inf,
        mpmath.mpc(1, "nan"),
        sympy.oo,
        sympy.zoo,
        sympy.nan,
        gmpy2.mpfr("inf"),
        gmpy2.nan(),
    ):
        with pytest.raises(LinAlgError):
            roots([1, term])
    with pytest.raises(TypeError, match="x"):
        roots([1, sympy.Symbol("x")])
    with pytest.raises(ValueError, match="too long"):
        roots([1, mpmath.mpf("1e1000000000")])


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_root_beyond_the_range_is_never_silent(function):
    def leading_small(terms):
        return terms if function in (roots, by_solve_in_another_form) else terms[..., ::-1]

    cases = [np.array([1e-300, 1e300]), np.array([[0, 1, 1], [0, 1e-300, 1e300]]), np.array([1, 10**400])]
    for terms in cases + [np.array([1e-30, 1e30], np.float32)] * (function in FUNCTIONS[:3]):
        with pytest.warns(RuntimeWarning, match="beyond the range"):
            assert np.isinf(function(leading_small(terms))).any()
    assert np.isinf(function(leading_small(np.array([[0, 1, 1]])))).sum() == 1


def test_long_integers_leave_time_for_signals():
    terms, beats = [3**1_260_000 + 1, -(3**1_260_001) - 2, 3**1_260_000 + 5], [time.process_time()]
    signal.signal(signal.SIGUSR1, lambda *_: beats.append(time.process_time()))
    done = threading.Event()

    def knock():
        while not done.wait(0.02):
            os.kill(os.getpid(), signal.SIGUSR1)

    knocker = threading.Thread(target=knock)
    knocker.start()
    try:
        assert len(solve(terms).roots) == 2
    finally:
        done.set()
        knocker.join()
    # One quadratic conversion takes some ten times this limit on processor time.
    assert len(beats) > 1 and max(b - a for a, b in zip(beats, beats[1:])) < 3


def test_one_exact_member_leaves_the_others_in_the_batch():
    odd, reports = 2**31 + 1, []
    stack = np.array([[6, -5, 1]] * 99 + [[odd**2, -2 * odd, 1]])
    for terms, guesses in itertools.product([stack, stack.tolist()], [None, [1.9, 3.1]]):
        result = solve(terms, guesses=guesses, progress=lambda *report: reports.append(report))
        assert result.roots.tolist() == [[2, 3]] * 99 + [[odd, odd]] and reports[-1] == (100, 100)
