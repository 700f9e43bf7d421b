"""What runs where the nested form in doubles would cancel, and the test for that."""
