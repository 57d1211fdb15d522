"""All roots of a polynomial, fast and to the last bit.

`roots`, `polyroots` and `chebroots` stand in for NumPy's functions of those names. `solve` adds
error bounds and options. `real_roots`, `locate` and `is_stable` give exact answers about where the
roots lie, and `cmvroots.mp.polyroots` any number of digits.

Accuracy
    Each root is proved to lie within 2**-50 of its size from a root of exactly the numbers that you
    pass. `solve` also returns `radii`: the true roots can be assigned one to each slot so that each lies
    within that slot's radius. The radii hold whatever the status, and are all that holds with
    `refine=False`. For a Chebyshev series the size is max(1, |t|), for the variable t of its window.

Statuses
    `Status.OK`: all roots have that accuracy. `INFINITE_ROOTS`: so do the finite ones, and the last
    slots hold `inf`. `NOT_CONVERGED`: the precision ran out, and the radii say which roots to trust;
    `solve` then warns, and the other functions raise `LinAlgError`. `NOT_FINITE`: see `nan_policy`.

Input
    Integers, `Fraction`, `Decimal`, `longdouble`, numeric strings and the numbers of mpmath, SymPy and
    gmpy2 are taken exactly, and irrationals such as `sympy.sqrt(2)` to 100 digits. A `poly1d`,
    `Polynomial` or `Chebyshev` is read by its own order, basis and domain. An array with more than one
    axis is a stack of polynomials.

Keywords of every function but `mp.polyroots`
    `axis=-1` is the axis of the coefficients, and in the result that of the roots. With
    `nan_policy="propagate"` a member that has NaN, Inf or a masked term gets NaN roots, where the
    default raises. `threads=1` is the most threads to use, or 0 for all cores.

>>> import cmvroots
>>> cmvroots.roots([1, -9, 27, -27])
array([3., 3., 3.])
"""

import importlib
import sys
from types import ModuleType

from ._core import __version__
from ._questions import Located, is_stable, locate, real_roots
from ._result import ConvergenceWarning, Result, Statistics, Status
from ._solve import solve
from ._stand_ins import chebroots, polyroots, roots

__all__ = [
    "ConvergenceWarning",
    "Located",
    "Result",
    "Statistics",
    "Status",
    "__version__",
    "chebroots",
    "is_stable",
    "locate",
    "polyroots",
    "real_roots",
    "roots",
    "solve",
]

# Numba reads its entry points only once, and finds none where the package is not installed.
if "numba.extending" in sys.modules:
    importlib.import_module("._numba", __name__)


def __getattr__(name: str) -> ModuleType:
    """`cmvroots.mp` needs mpmath, so it is imported at its first use."""
    if name != "mp":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(".mp", __name__)
