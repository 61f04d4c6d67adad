"""A formulation, rendered as Pyomo and assembled into a matrix."""
