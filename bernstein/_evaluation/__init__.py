"""Values and derivatives: picks the kernels for a call, and runs them."""
