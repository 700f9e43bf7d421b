"""From scipy's forms of a spline to control points, and back."""
