"""A file or a folder for each question about the shape of a curve."""
