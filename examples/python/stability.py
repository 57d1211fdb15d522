"""Two stability tests that sit exactly on the edge, where rounded roots cannot decide."""

import numpy as np
from cmvroots import is_stable, locate, roots

# Feedback with gain k around 1/(s(s + 1)(s + 2)) gives s³ + 3s² + 2s + k.
gains = np.arange(1, 1001) / 100
stable = is_stable([[1, 3, 2, gain] for gain in gains])
critical = gains[stable.argmin()]
print("the loop is stable for gains below", critical)
print("there its poles are on the sides", locate([1, 3, 2, critical], "imaginary_axis").sides)

# No undamped oscillator z² + bz + 1 is stable: both of its roots are on the unit circle.
oscillators = [[1, b / 100, 1] for b in range(-199, 200)]
print("oscillators that rounded roots call stable:", (np.abs(roots(oscillators)) < 1).all(axis=1).sum())
print("oscillators that are stable:", is_stable(oscillators, discrete=True).sum())
