"""What needs mpmath or Numba."""

import contextlib
import doctest
from fractions import Fraction

import cmvroots
import numpy as np
import pytest
from test_hosts import need


def test_mpmaths_own_tests_pass(monkeypatch):
    need("mpmath")
    from mpmath import mp
    from mpmath.tests import test_calculus as theirs

    # They also expect a failure where the steps or the extra precision are few, and ours succeeds.
    class Lenient:
        @staticmethod
        def raises(error, *call):
            return pytest.raises(error, *call) if call else contextlib.suppress(mp.NoConvergence)

    calls = []
    monkeypatch.setattr(
        theirs, "polyroots", lambda *a, **k: calls.append(a) or cmvroots.mp.polyroots(*a, **k)
    )
    monkeypatch.setattr(theirs, "pytest", Lenient)
    with mp.workdps(15):
        theirs.test_polyroots()
        theirs.test_polyroots_legendre()
        theirs.test_polyroots_legendre_init()
    assert len(calls) >= 8


def test_long_roots_are_rounded_to_the_current_precision():
    need("mpmath")
    from mpmath import mp

    polyroots = cmvroots.mp.polyroots
    assert doctest.testmod(cmvroots.mp) == (0, 1)
    with mp.workdps(5000):
        assert polyroots([0, 1, 0, -2]) == [-mp.sqrt(2), mp.sqrt(2)]
    with mp.workdps(40):
        assert polyroots([Fraction(1, 9), Fraction(-2, 3), 1], asc=True) == [mp.mpf(1) / 3] * 2
        assert polyroots([1, "-1-2j"]) == [1 + 2j] and polyroots([1, -(mp.mpf(10) ** -999)]) == [
            mp.mpf(10) ** -999
        ]
        assert [type(root) for root in polyroots([1, -1, 1, -1])] == [mp.mpf, mp.mpc, mp.mpc]
        assert [type(root) for root in polyroots([1, -1], cleanup=False)] == [mp.mpc]
    assert polyroots(np.polynomial.Polynomial([1, -4])) == [0.25]
    assert polyroots(np.polynomial.Chebyshev([0.5, 0, 1])) == [-0.5, 0.5]
    for wrong in [], [0, 0], [1, mp.nan], [1, mp.inf]:
        with pytest.raises(ValueError):
            polyroots(wrong)


def test_compiled_code_gets_the_same_roots():
    need("numba")
    import numba

    @numba.njit
    def solve(p):
        return (
            cmvroots.roots(p),
            cmvroots.real_roots((1, 0.0, -4), 0),
            cmvroots.real_roots([p[0].real, 1.0], upper=9),
        )

    for p in np.random.default_rng(1).normal(size=12)[::-2], np.array([1j, 2, 3]):
        p[0] += 1
        found = solve(p)
        assert (found[0] == cmvroots.roots(p)).all() and found[1] == [2] and len(found[2]) == 1
    with pytest.raises(np.linalg.LinAlgError):
        solve(np.array([1j, np.nan]))
    with pytest.raises(ValueError, match="integer end"):
        numba.njit(lambda: cmvroots.real_roots((1.0, -2.0), 2**53 + 1))()
