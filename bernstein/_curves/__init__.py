"""Floor 3: the public classes and functions. Arguments and shapes; no numerics."""
