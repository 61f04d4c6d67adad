"""Trees, evaluated into numbers."""
