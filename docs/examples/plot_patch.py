"""
A patch with its normals
========================

A tensor-product patch is a batch of curves whose values are the control points of
another batch. Two passes give the surface and both partial derivatives.
"""

import matplotlib.pyplot as plt
import numpy as np

from bernstein import BezierCurve

heights = [[0, 1, 1, 0], [1, 3, -1, 0], [0, 2, 2, 1], [0, -1, 1, 0]]
net = np.dstack([*np.mgrid[:4, :4], heights])  # (4, 4, 3)
u = v = np.linspace(0, 1, 31)

columns, columns_du = BezierCurve(net).derivatives(u, 1)  # each (31, 4, 3)
surface, surface_dv = BezierCurve(columns, axis=1).derivatives(v, 1)
surface_du = BezierCurve(columns_du, axis=1)(v)
normals = np.cross(surface_du, surface_dv)

figure = plt.figure(figsize=(6, 4.5), layout="constrained")
axes = figure.add_subplot(projection="3d", computed_zorder=False)
axes.plot_surface(*surface.T, cmap="Blues", vmin=-1)
axes.quiver(
    *surface[::5, ::5].T, *normals[::5, ::5].T, length=0.4, normalize=True, color="C1"
)
axes.set_aspect("equal")
plt.show()
