"""The checks, layouts and readers that the public classes share."""
