"""The Daubechies filter of 80 taps to 40 digits, checked by its orthogonality."""

from math import comb
from typing import Any

from cmvroots import roots
from cmvroots.mp import polyroots
from mpmath import mp

MOMENTS = 40


def taps(zeros: list[Any]) -> list[Any]:
    """The filter with `MOMENTS` zeros at -1, and for each y of `zeros` the z inside the circle with z + 1/z = 2 - 4y."""
    halves = [1 - 2 * mp.mpc(y) for y in zeros]
    inside = [min(x + mp.sqrt(x * x - 1), x - mp.sqrt(x * x - 1), key=abs) for x in halves]
    product = [mp.one]
    for zero in [-1] * MOMENTS + inside:
        product = [high - zero * low for high, low in zip([*product, 0], [0, *product])]
    return [mp.re(term * mp.sqrt(2) / sum(product)) for term in product]


def defect(h: list[Any]) -> Any:
    """How far the filter is from being orthonormal to its even shifts."""
    return max(abs(mp.fdot(h, h[shift:]) - (shift == 0)) for shift in range(0, len(h), 2))


# Multiplying out the zeros cancels about ten digits.
mp.dps = 60
daubechies = [comb(MOMENTS - 1 + k, k) for k in reversed(range(MOMENTS))]
long_taps = taps(polyroots(daubechies))
print(*(mp.nstr(tap, 40) for tap in long_taps), sep="\n")
print("defect from roots in doubles:", mp.nstr(defect(taps(roots(daubechies).tolist())), 2))
print("defect from long roots:", mp.nstr(defect(long_taps), 2))
