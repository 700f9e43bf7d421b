"""
Velocity, acceleration and jerk
===============================

A move from rest to rest in four seconds. Giving three derivatives at each end makes a
curve of degree 7, and one call evaluates it with all of them.
"""

import matplotlib.pyplot as plt
import numpy as np

from bernstein import BezierCurve

rest = [(0, 0)] * 3
move = BezierCurve.from_derivatives([(0, 0), *rest], [(3, -1), *rest], domain=(0, 4))
t = np.linspace(*move.domain, 200)
names = ["position (m)", "velocity (m/s)", "acceleration (m/s²)", "jerk (m/s³)"]

figure, panels = plt.subplots(2, 2, figsize=(7, 4.5), sharex=True, layout="constrained")
for axes, name, values in zip(panels.flat, names, move.derivatives(t, 3), strict=True):
    axes.plot(t, values, label=["x", "y"])
    axes.set_title(name)
panels[0, 0].legend()
figure.supxlabel("time (s)")
plt.show()

# %%
# The true peaks of the velocity, with no sampling:

print(move.derivative().bounding_box())
