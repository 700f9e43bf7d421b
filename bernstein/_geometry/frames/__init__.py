"""Tangents, normals, curvature and torsion."""
