"""Definite integrals of polynomial and rational segments."""
