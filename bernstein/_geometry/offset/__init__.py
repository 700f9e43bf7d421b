"""The curve at a fixed distance from a planar curve."""
