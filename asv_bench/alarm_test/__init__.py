"""A test of the history itself: does it flag a slowdown, and nothing else?"""
