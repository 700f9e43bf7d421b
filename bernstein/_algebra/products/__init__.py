"""Products of polynomials and of rational curves, and so elevation of the degree."""
