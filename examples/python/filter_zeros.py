"""The zeros of a long FIR filter beside NumPy's, plotted into filter_zeros.png.

A Blackman window ends in taps near 1e-20. The companion matrix divides by one of them, and its
eigenvalues leave the unit circle, where the zeros of the stop band belong.
"""

import time

import cmvroots
import numpy as np
from matplotlib.figure import Figure

TAPS, CUTOFF = 601, 0.3


def main() -> None:
    taps = CUTOFF * np.sinc(CUTOFF * (np.arange(TAPS) - TAPS // 2)) * np.blackman(TAPS)
    figure = Figure(figsize=(10, 5), layout="constrained")
    for column, (name, function) in enumerate([("numpy", np.roots), ("cmvroots", cmvroots.roots)]):
        start = time.perf_counter()
        zeros = function(taps)
        elapsed = time.perf_counter() - start
        on_circle = np.count_nonzero(abs(abs(zeros) - 1) < 1e-9)
        title = f"{name}.roots: {on_circle} zeros on the circle, {1e3 * elapsed:.0f} ms"
        axes = figure.add_subplot(1, 2, column + 1, title=title, xlim=(-1.3, 1.3), ylim=(-1.3, 1.3), aspect=1)
        axes.plot(zeros.real, zeros.imag, ".", markersize=3)
        print(title)
    figure.savefig("filter_zeros.png")


if __name__ == "__main__":
    main()
