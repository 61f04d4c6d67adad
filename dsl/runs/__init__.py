"""Whole jobs, from a loaded case to files on disk."""
