"""The first hits of 240,000 rays on a torus, drawn to torus.png. Each is the least positive root of a quartic."""

import matplotlib.pyplot as plt
import numpy as np
from cmvroots import real_roots

RING, TUBE = 1.0, 0.4
eye, light = np.array([0.0, -3.2, 2.0]), np.array([-0.48, -0.6, 0.64])
ahead, right = -eye / np.linalg.norm(eye), np.array([1.0, 0.0, 0.0])
x, y = np.meshgrid(np.linspace(-0.48, 0.48, 600), np.linspace(0.28, -0.36, 400))
rays = ahead + x[..., None] * right + y[..., None] * np.cross(right, ahead)

# The torus is (|p|² + RING² - TUBE²)² = 4 RING² (px² + py²), and a ray is p = eye + t * ray.
a, b, c = (rays**2).sum(-1), 2 * rays @ eye, eye @ eye + RING**2 - TUBE**2
flat_a, flat_b, flat_c = (rays[..., :2] ** 2).sum(-1), 2 * rays[..., :2] @ eye[:2], eye[:2] @ eye[:2]
k = 4 * RING**2
terms = a * a, 2 * a * b, b * b + 2 * a * c - k * flat_a, 2 * b * c - k * flat_b, c * c - k * flat_c
first = real_roots(np.stack(np.broadcast_arrays(*terms), axis=-1), lower=0)[..., 0]

# A ray that misses has NaN, which is drawn as the background.
points = eye + first[..., None] * rays
spine = RING * points * [1, 1, 0] / np.hypot(points[..., 0], points[..., 1])[..., None]
plt.imsave("torus.png", (points - spine) @ light / TUBE, cmap="copper", vmin=-0.6, vmax=1)
print(f"{np.isfinite(first).sum():,} of {first.size:,} rays hit")
