"""
A glyph's curvature comb
========================

Each tooth is as long as the curvature is large. TrueType outlines are quadratic, so
the comb jumps at joints where the outline itself looks smooth.
"""

import matplotlib.pyplot as plt
from fontTools.ttLib import TTFont
from matplotlib import get_data_path

from bernstein.interop import from_glyph

with TTFont(f"{get_data_path()}/fonts/ttf/DejaVuSans.ttf") as font:
    contours = from_glyph(font.getGlyphSet(), "g")

figure, axes = plt.subplots(figsize=(5, 5.5), layout="constrained")
for contour in contours:
    teeth = int(contour.length() / 14)
    contour.plot(axes, comb=teeth, comb_scale=30_000, color="C0")
axes.set_axis_off()
plt.show()
