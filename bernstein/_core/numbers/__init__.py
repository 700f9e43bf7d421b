"""Number types: vectors of doubles, double-double, and numbers with an exponent."""
