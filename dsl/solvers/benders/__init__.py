"""Benders decomposition, derived from the program's structure."""
