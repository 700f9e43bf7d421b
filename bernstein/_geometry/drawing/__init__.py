"""The polylines that a plot is made of."""
