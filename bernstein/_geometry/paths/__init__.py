"""Between planar curves and the lines, arcs and cubics of drawing programs."""
