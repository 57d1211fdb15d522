"""The package as its users see it."""

import array
import doctest
import os
import pickle
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from fractions import Fraction

import cmvroots
import numpy as np
import pytest
from cmvroots import Status, chebroots, polyroots, roots, solve
from numpy.linalg import LinAlgError
from numpy.polynomial import chebyshev, polynomial

CUBIC = [1, -6, 11, -6]
PAIRS = [(roots, np.roots), (polyroots, polynomial.polyroots), (chebroots, chebyshev.chebroots)]


def gaussian(*shape):
    return np.random.default_rng(1).normal(size=shape)


def wilkinson(degree):
    return np.poly(np.arange(1, degree + 1, dtype=object))


@pytest.mark.parametrize("module", ["", "._questions", "._result", "._solve", "._stand_ins"])
def test_the_docstrings_run(module):
    failed, attempted = doctest.testmod(sys.modules["cmvroots" + module])
    assert attempted and not failed


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
@pytest.mark.parametrize("dtype", [int, float, complex, np.float32, np.complex64])
@pytest.mark.parametrize("terms", [CUBIC, [0, 0, 1, 5, 2, 0], [3, 1, 4, 1, 5, 9], [7], [0, 0], [2, 1]])
def test_values_and_shapes_are_those_of_numpy(ours, theirs, dtype, terms):
    found, expected = ours(np.array(terms, dtype)), theirs(np.array(terms, dtype))
    assert found.shape == expected.shape
    assert all(np.abs(found - root).min() < 1e-4 for root in expected)
    assert found.real.dtype == (np.float32 if dtype in (np.float32, np.complex64) else float)
    assert np.isrealobj(found) == (dtype not in (complex, np.complex64) and not expected.imag.any())
    assert (np.diff(abs(found)) <= 0).all() if ours is roots else (found == np.sort(found)).all()


def test_other_sequences_and_zero_roots():
    assert roots(range(1, -3, -3)).tolist() == roots(array.array("d", [1, -2])).tolist() == [2]
    assert roots([np.float32(1), np.float32(-2)]).dtype == np.float32
    assert roots([1, -3, 2, 0, 0]).tolist() == [2, 1, 0, 0] and chebroots([0, 0, 0, 1])[1] == 0


def test_empty_input_does_what_numpy_does():
    assert roots([]).shape == (0,) and roots(5).shape == (0,)
    for function in polyroots, chebroots, solve:
        with pytest.raises(ValueError):
            function([])


def test_every_kind_of_sequence():
    frozen = np.array(CUBIC, float)
    frozen.flags.writeable = False
    unaligned = np.frombuffer(b"." + frozen.tobytes(), offset=1)
    views = [np.repeat(frozen, 2)[::2], frozen[::-1].copy()[::-1], frozen.astype(">f8"), unaligned]
    dtypes = [np.int8, ">i4", np.float16, np.longdouble, np.clongdouble, object]
    for terms in [
        tuple(CUBIC),
        np.poly1d(CUBIC),
        frozen,
        *views,
        *(np.array(CUBIC, kind) for kind in dtypes),
    ]:
        assert roots(terms).tolist() == [3, 2, 1]
    assert roots([True, True]).tolist() == roots(np.ones(2, np.uint64)).tolist() == [-1]


def test_nothing_is_rounded_on_the_way_in():
    assert roots(wilkinson(30)).tolist() == list(range(30, 0, -1))
    assert roots([1, Fraction(-1, 5), Decimal("0.01")]).tolist() == [0.1, 0.1]
    odd = 2**31 + 1
    square = [1, -2 * odd, odd**2]
    for terms in square, np.array(square), [1.0, *square[1:]], [1 + 0j, *square[1:]], list(np.array(square)):
        assert roots(terms).tolist() == [odd, odd]
    if np.finfo(np.longdouble).nmant > 62:
        assert roots(np.array(square, np.longdouble)).tolist() == [odd, odd]
    assert roots([10**5000, -(10**5001)]).tolist() == [10]
    assert roots([[1, -3, 2], square]).tolist() == [[2, 1], [odd, odd]]


@pytest.mark.parametrize("function", [roots, polyroots, chebroots, solve])
def test_wrong_input_is_named(function):
    for terms, error, message in [
        ([1, np.nan], LinAlgError, r"\[1\]"),
        ([[1, 2], [np.inf, 1]], LinAlgError, r"\[1, 0\]"),
        ([Decimal("nan"), 1], LinAlgError, r"\[0\]"),
        ([1, None], TypeError, r"\[1\]"),
        (["1", "two"], TypeError, "numbers"),
        ([Decimal("1e2000000"), 1], ValueError, "too long"),
        (np.ma.array([1, 2], mask=[0, 1]), ValueError, "masked"),
    ]:
        with pytest.raises(error, match=message):
            function(terms)


def test_wrong_options_are_named():
    wrong = {"method": "newton", "basis": "x", "threads": -1, "max_lanes": 3, "guesses": [1]}
    for name, value in wrong.items():
        with pytest.raises(ValueError, match=name):
            solve(CUBIC, **{name: value})
    with pytest.raises(ValueError, match=r"polynomial \[1\] is zero"):
        solve([[1, 2], [0, 0]])


@pytest.mark.parametrize("function", [roots, polyroots, chebroots])
def test_a_stack_keeps_its_shape(function):
    stack = gaussian(5, 7, 3).transpose(2, 1, 0)
    found = function(stack)
    assert found.shape == (3, 7, 4)
    assert all((found[index] == function(stack[index])).all() for index in np.ndindex(3, 7))
    assert function([[0, 1, 0], [0, 0, 0]]).tolist() == [[0, np.inf], [np.inf, np.inf]]
    assert function(np.ones((0, 4))).shape == (0, 3)


def test_results_have_radii_statuses_and_survive_pickling():
    result = pickle.loads(pickle.dumps(solve([[-2, 0, 1], [1, 1, 0]], method="qr", threads=0)))
    assert result.status.tolist() == [Status.OK, Status.INFINITE_ROOTS] and result[1].status is Status(1)
    root, radius = Fraction(result.roots[0, 1].real), Fraction(result.radii[0, 1])
    assert (root - radius) ** 2 < 2 < (root + radius) ** 2 and radius < 1e-15
    assert solve(gaussian(50), max_lanes=1).statistics.lanes == 1
    assert solve([0, -1, 0, 1], basis="chebyshev").roots.tolist() == [-1, 0, 1]


def test_guesses_keep_their_slots():
    assert solve([CUBIC] * 2, descending=True, guesses=[2.1, 2.9, 1]).roots.tolist() == [[2, 3, 1]] * 2
    order = np.roll(np.arange(1, 26), 7)
    assert (solve(wilkinson(25), descending=True, guesses=order + 0.1).roots == order).all()


def test_a_failure_to_converge_is_never_silent():
    with pytest.warns(cmvroots.ConvergenceWarning):
        assert solve(wilkinson(60), max_bits=0).status is Status.NOT_CONVERGED


def test_progress_is_reported_and_cancels():
    reports = []
    solve(gaussian(300), progress=lambda *report: reports.append(report))
    assert reports[-1] == (299, 299)
    with pytest.raises(ZeroDivisionError):
        solve(gaussian(300), progress=lambda done, total: 1 / 0)


@pytest.mark.skipif(os.name == "nt", reason="on Windows that signal ends the process")
def test_ctrl_c_from_another_thread_stops_a_long_solve():
    # The timer can only fire if the GIL is released. The solve would take an hour.
    # A shell starts background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    terms = gaussian(500_000)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        solve(terms, method="qr")


def test_the_bar_is_for_terminals_only():
    command = [sys.executable, "-c", "import cmvroots; cmvroots.solve([1, 2, 3], progress=True)"]
    screen, terminal = pytest.importorskip("pty", exc_type=ImportError).openpty()
    subprocess.run(command, stderr=terminal, check=True)
    assert b"#] 100%" in os.read(screen, 1000)
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
