"""Curves from data."""
