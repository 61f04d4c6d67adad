"""The tables of one year, bound to what the specs declare."""
