"""
A camera at constant speed
==========================

Equal steps of the parameter bunch up where the curve is slow. Equal steps of length
do not. The arrows are the tangent, along which the camera looks.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.interpolate import CubicSpline

from bernstein import PiecewiseBezier

stops = [(0, 0), (1, 0.6), (5, 1), (6, 3), (5, 4), (0.5, 3)]
track = PiecewiseBezier.from_scipy(CubicSpline(np.arange(6), stops, bc_type="natural"))
frames = {
    "equal parameters": np.linspace(*track.domain, 26),
    "equal lengths": track.parameter_at_length(np.linspace(0, track.length(), 26)),
}

figure, panels = plt.subplots(1, 2, figsize=(8, 3.2), layout="constrained")
for axes, (title, t) in zip(panels, frames.items(), strict=True):
    track.plot(axes, color="0.7", zorder=0)
    axes.quiver(*track(t).T, *track.tangent(t).T, color="C0", scale=22)
    axes.set_title(title)
plt.show()
