"""Cubic segments that follow a list of points."""
