"""A pytest plugin that puts our functions in place of NumPy's, before any test is imported."""

import sys

import cmvroots
import numpy as np
from numpy.polynomial import chebyshev, polynomial

calls = []


def counted(function):
    def stand_in(coeffs):
        calls.append(function.__name__)
        return function(coeffs)

    return stand_in


# The module of poly1d has the function under its own name.
np.roots = sys.modules[np.poly1d.__call__.__globals__["__name__"]].roots = counted(cmvroots.roots)
polynomial.polyroots, chebyshev.chebroots = counted(cmvroots.polyroots), counted(cmvroots.chebroots)
polynomial.Polynomial._roots = staticmethod(polynomial.polyroots)
chebyshev.Chebyshev._roots = staticmethod(chebyshev.chebroots)


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"stood in for: {' '.join(sorted(set(calls)))}")
