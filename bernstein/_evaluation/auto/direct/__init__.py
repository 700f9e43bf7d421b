"""Low degrees, evaluated with no survey of the points and no sorting."""
