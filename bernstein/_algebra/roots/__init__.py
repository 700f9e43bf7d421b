"""Roots, changes of sign, and the places where a curve reaches a level."""
