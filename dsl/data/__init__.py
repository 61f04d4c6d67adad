"""A case's tables, bound to a formulation."""
