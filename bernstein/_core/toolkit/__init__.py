"""The primitives that queries are written against: views, values, cuts and trees."""
