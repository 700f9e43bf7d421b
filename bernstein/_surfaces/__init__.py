"""The public classes in several variables."""
