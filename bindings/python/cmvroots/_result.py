"""What `solve` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Status(IntEnum):
    """The outcome for one polynomial, numbered as in C."""

    #: Every root and its radius are within 2**-50 of the root's size.
    OK = 0
    #: The same, but the last roots are infinite: zero leading terms, or beyond the range of doubles.
    INFINITE_ROOTS = 1
    #: Best estimates. The radii say which to trust.
    NOT_CONVERGED = 2
    #: The input held NaN, Inf or a masked term, and `nan_policy` was "propagate". The roots are NaN.
    NOT_FINITE = -2


class ConvergenceWarning(RuntimeWarning):
    """`solve` has returned `Status.NOT_CONVERGED`."""


class Statistics(NamedTuple):
    """What a solve did. For a stack the first three are totals."""

    qr_steps: int = 0
    evaluations: int = 0
    restarted: int = 0
    lanes: int = 0
    bits: int = 0


@dataclass(frozen=True, eq=False)
class Result:
    """Roots with their error bounds. Indexing picks members of a stack.

    >>> from cmvroots import solve
    >>> solve([[-1, 1], [2, 1]])[1]
    Result(roots=array([-2.+0.j]), radii=array([4.4408921e-16]), status=<Status.OK: 0>)
    """

    #: By rising real part, a multiple root repeated; or in the slots of their guesses.
    roots: NDArray[np.complex128]
    #: The true roots can be assigned one to each slot so that each lies within its radius.
    radii: NDArray[np.float64]
    #: A `Status`. For a stack, an int8 array with the number of each member's status. The input decides
    #: which, so type checkers are told to allow the use of either.
    status: Any
    statistics: Statistics = field(repr=False)
    #: The axis of `roots` and `radii` that runs over one member's roots.
    axis: int = field(default=-1, repr=False)

    def __getitem__(self, index: Any) -> Result:
        if isinstance(self.status, Status):
            raise TypeError("the result for one polynomial has no members")
        status, rows = self.status[index], np.index_exp[index] + np.index_exp[:]
        status = status if status.ndim else Status(int(status))
        roots, radii = (np.moveaxis(array, self.axis, -1)[rows] for array in (self.roots, self.radii))
        is_last = self.axis in (-1, self.roots.ndim - 1)
        axis = -1 if is_last else min(self.axis % self.roots.ndim, roots.ndim - 1)
        return Result(
            np.moveaxis(roots, -1, axis), np.moveaxis(radii, -1, axis), status, self.statistics, axis
        )

    def distinct(self) -> tuple[NDArray[np.complex128], NDArray[np.intp]]:
        """The distinct roots, in order of first appearance, and their multiplicities.

        >>> from cmvroots import solve
        >>> solve([-2, 5, -4, 1]).distinct()
        (array([1.+0.j, 2.+0.j]), array([2, 1]))
        """
        if self.roots.ndim > 1:
            raise ValueError("pick one member of the stack first: result[i].distinct()")
        values, first, counts = np.unique(self.roots, return_index=True, return_counts=True)
        order = np.argsort(first)
        return values[order], counts[order]
