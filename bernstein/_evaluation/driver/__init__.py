"""From a call to chunks of parameters, and from their results to the output."""
