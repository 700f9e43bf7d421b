"""The public classes and functions in one variable."""
