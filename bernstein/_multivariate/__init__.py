"""Functions of several variables: their evaluation, algebra and geometry."""
