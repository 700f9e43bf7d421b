"""Sums, products, calculus, parts, roots, inverses, matrices and proved bounds."""
