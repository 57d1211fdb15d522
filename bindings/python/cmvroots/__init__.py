"""All roots of a polynomial, fast and to the last bit.

`roots`, `polyroots` and `chebroots` stand in for NumPy's functions of those names. `solve` adds
error bounds and options. All four take a stack of polynomials, with coefficients along the last axis.

>>> import cmvroots
>>> cmvroots.roots([1, -9, 27, -27])
array([3., 3., 3.])
"""

from ._core import __version__
from ._result import ConvergenceWarning, Result, Statistics, Status
from ._solve import solve
from ._stand_ins import chebroots, polyroots, roots

__all__ = [
    "ConvergenceWarning",
    "Result",
    "Statistics",
    "Status",
    "__version__",
    "chebroots",
    "polyroots",
    "roots",
    "solve",
]
