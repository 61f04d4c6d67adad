"""PyPSA networks as cases, and results as networks."""
