"""The methods of Chudy and Woźny's paper, one a file."""
