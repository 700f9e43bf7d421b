import io

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.ttLib import TTFont
from matplotlib import get_data_path
from numpy.testing import assert_allclose

from bernstein.interop import from_glyph


@pytest.fixture(scope="module")
def dejavu():
    with TTFont(f"{get_data_path()}/fonts/ttf/DejaVuSans.ttf") as font:
        yield font


def assert_as_fonttools(glyphs, name):
    contours = from_glyph(glyphs, name)
    area, bounds = AreaPen(glyphs), BoundsPen(glyphs)
    glyphs[name].draw(area)
    glyphs[name].draw(bounds)
    assert sum(contour.area() for contour in contours) == pytest.approx(
        area.value, 1e-12, 1e-7
    )
    if bounds.bounds is None:
        assert contours == []
    else:
        corners = np.concatenate([contour.bounding_box() for contour in contours])
        assert_allclose(
            [*corners.min(axis=0), *corners.max(axis=0)], bounds.bounds, atol=1e-9
        )
    return contours


def test_every_glyph_of_dejavu_sans(dejavu):
    glyphs = dejavu.getGlyphSet()
    assert len([assert_as_fonttools(glyphs, name) for name in glyphs]) > 5000


def test_cubic_outlines():
    pen = T2CharStringPen(600, None)
    pen.moveTo((100, 0))
    pen.curveTo((700, -200), (500, 900), (300, 600))
    pen.lineTo((0, 300))
    pen.closePath()
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder([".notdef"])
    builder.setupCFF("Test", {}, {".notdef": pen.getCharString()}, {})
    builder.setupHorizontalMetrics({".notdef": (600, 0)})
    builder.setupHorizontalHeader()
    builder.save(file := io.BytesIO())
    (contour,) = assert_as_fonttools(TTFont(file).getGlyphSet(), ".notdef")
    assert (contour.degree, len(contour.segments)) == (3, 3)


def test_letters_do_not_cross_themselves(dejavu):
    for name in ("B", "g", "S", "eight", "at", "ampersand"):
        for contour in from_glyph(dejavu.getGlyphSet(), name):
            found = contour.self_intersections()
            assert found.params.size == found.overlaps.size == 0


def test_bad_arguments(dejavu):
    with pytest.raises(ValueError, match="'no such' is not a glyph"):
        from_glyph(dejavu.getGlyphSet(), "no such")
    with pytest.raises(TypeError, match="getGlyphSet"):
        from_glyph(dejavu, "A")
