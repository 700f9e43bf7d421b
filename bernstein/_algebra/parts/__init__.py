"""The same curves on other intervals."""
