"""Roots to many digits, beside MPSolve, FLINT, PARI and mpmath. Prints Markdown tables.

Needs mpmath and python-flint. MPSolve (libmps.so) and PARI (gp) are skipped if they are missing.
"""

from __future__ import annotations

import ctypes
import ctypes.util
import math
import multiprocessing
import random
import shutil
import subprocess
import time
import timeit
from multiprocessing.connection import Connection
from typing import Callable

import flint
from cmvroots.mp import polyroots
from mpmath import mp

#: Takes the coefficients, constant term first, and the digits. Returns the seconds.
Solve = Callable[[list[int], int], float]
#: A peer is stopped after this many seconds.
LIMIT = 15


def seconds(call: Callable[[], object]) -> float:
    """The best of the calls that fit in half a second, or of one."""
    start, best = time.perf_counter(), math.inf
    while time.perf_counter() - start < 0.5:
        best = min(best, timeit.timeit(call, number=1))
    return best


def ours(terms: list[int], digits: int) -> float:
    with mp.workdps(digits):
        return seconds(lambda: polyroots(terms, asc=True))


def by_mpmath(terms: list[int], digits: int) -> float:
    with mp.workdps(digits):
        return seconds(lambda: mp.polyroots(terms[::-1], maxsteps=200))


def by_flint(terms: list[int], digits: int) -> float:
    flint.ctx.dps = digits
    return seconds(flint.fmpz_poly(terms).complex_roots)


def by_pari(terms: list[int], digits: int) -> float:
    script = (
        f"default(realprecision, {digits}); p = Polrev({terms}); gettime(); polroots(p); print(gettime())"
    )
    command = ["gp", "-q", "-f", "-s", "1G", "-D", "nbthreads=1"]
    return int(subprocess.check_output(command, input=script, text=True, timeout=LIMIT)) / 1000


def by_mpsolve(terms: list[int], digits: int) -> float:
    """Its secular algorithm on one thread, asked to approximate every root."""
    mps = ctypes.CDLL(ctypes.util.find_library("mps"))
    mps.mps_context_new.restype = mps.mps_monomial_poly_new.restype = ctypes.c_void_p

    def solve() -> None:
        context = ctypes.c_void_p(mps.mps_context_new())
        mps.mps_thread_pool_set_concurrency_limit(context, None, 1)
        polynomial = ctypes.c_void_p(mps.mps_monomial_poly_new(context, ctypes.c_long(len(terms) - 1)))
        for power, term in enumerate(terms):
            mps.mps_monomial_poly_set_coefficient_s(context, polynomial, power, b"%d" % term, b"0")
        mps.mps_context_set_input_poly(context, polynomial)
        mps.mps_context_select_algorithm(context, 1)
        mps.mps_context_set_output_goal(context, 1)
        mps.mps_context_set_output_prec(context, ctypes.c_long(math.ceil(digits * math.log2(10))))
        mps.mps_mpsolve(context)

    return seconds(solve)


def limited(solve: Solve, terms: list[int], digits: int) -> float:
    """In a process of its own. Infinite if it has run out of time."""

    def work(sender: Connection) -> None:
        try:
            sender.send(solve(terms, digits))
        except subprocess.TimeoutExpired:
            sender.send(math.inf)

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=work, args=(sender,))
    process.start()
    # A peer that fails closes the pipe, and the read raises.
    sender.close()
    result = receiver.recv() if receiver.poll(LIMIT + 0.5) else math.inf
    process.kill()
    return float(result)


def gaussian(degree: int) -> list[int]:
    generator = random.Random(degree)
    return [round(generator.gauss(0, 2**50)) for _ in range(degree + 1)]


def main() -> None:
    x, mandelbrot = flint.fmpz_poly([0, 1]), flint.fmpz_poly([1])
    for _ in range(8):
        mandelbrot = x * mandelbrot**2 + 1
    families = {
        "Random 100": gaussian(100),
        "Random 1000": gaussian(1000),
        "Wilkinson 160": [
            int(term) for term in math.prod((x - k for k in range(1, 161)), start=x**0).coeffs()
        ],
        "Mandelbrot 255": [int(term) for term in mandelbrot.coeffs()],
    }
    offered = [
        ("MPSolve", by_mpsolve, ctypes.util.find_library("mps")),
        ("FLINT", by_flint, True),
        ("PARI", by_pari, shutil.which("gp")),
    ]
    peers = {name: solve for name, solve, is_there in offered if is_there}
    print(f"| Polynomial | Digits | Time | {' | '.join(peers)} |\n|---|{'--:|' * (len(peers) + 2)}")
    for name, terms in families.items():
        for digits in 100, 1000:
            own = ours(terms, digits)
            times = [limited(solve, terms, digits) for solve in peers.values()]
            ratios = [
                f"{theirs / own:.1f}" if theirs < math.inf else f"over {LIMIT // own:.0f}" for theirs in times
            ]
            print(f"| {name} | {digits} | {1000 * own:,.0f} ms | {' | '.join(ratios)} |", flush=True)

    small, large = gaussian(20), families["Random 100"]
    print(f"\nDegree 20, 100 digits: {by_mpmath(small, 100) / ours(small, 100):.0f} times mpmath.polyroots")
    print(
        f"Degree 100: 10,000 digits take {ours(large, 10_000) / ours(large, 1000):.0f} times as long as 1,000"
    )

    def product(digits: int) -> float:
        first, second = (flint.fmpz(10) ** digits // divisor for divisor in (7, 13))
        return seconds(lambda: [first * second for _ in range(100)])

    growth = product(10_000) / product(1000)
    print(f"For a product in FLINT that is {growth:.0f} times, and for long multiplication 100")


if __name__ == "__main__":
    main()
