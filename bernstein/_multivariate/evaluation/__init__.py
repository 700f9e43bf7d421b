"""Values and partial derivatives, at points and on grids."""
