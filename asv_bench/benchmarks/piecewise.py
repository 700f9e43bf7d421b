"""Splines, and a whole font."""

import numpy as np

import bernstein

from .common import dejavu_sans, paper_data, require
from .suite import Suite


class Spline(Suite):
    params = ["sorted", "shuffled"]
    param_names = ["order"]

    def setup(self, order: str) -> None:
        require("PiecewiseBezier")
        self.curve = bernstein.PiecewiseBezier(paper_data(5, 200, 2)[0], np.arange(201))
        self.t = np.random.default_rng(0).uniform(0, 200, 100_000)
        if order == "sorted":
            self.t.sort()

    def time_two_derivatives(self, order: str) -> None:
        self.curve.derivatives(self.t, 2)

    def peakmem_two_derivatives(self, order: str) -> None:
        self.curve.derivatives(self.t, 2)


class LongSpline(Suite):
    params = ([10, 100_000], ["sorted", "shuffled"])
    param_names = ["segments", "order"]

    def setup(self, segments: int, order: str) -> None:
        require("PiecewiseBezier")
        self.arguments = paper_data(3, segments, 2)[0], np.arange(segments + 1.0)
        self.curve = bernstein.PiecewiseBezier(*self.arguments)
        self.t = np.random.default_rng(0).uniform(0, segments, 10_000)
        if order == "sorted":
            self.t.sort()

    def time_values(self, segments: int, order: str) -> None:
        self.curve(self.t)

    def time_build_and_a_few_values(self, segments: int, order: str) -> None:
        bernstein.PiecewiseBezier(*self.arguments)(self.t[:10])


class Font(Suite):
    repeat = 1  # a sample takes seconds

    def setup(self) -> None:
        require("interop.from_glyph")
        self.glyphs = dejavu_sans().getGlyphSet()

    def time_area_of_every_glyph(self) -> None:
        for name in self.glyphs:
            for contour in bernstein.interop.from_glyph(self.glyphs, name):
                contour.area()
