"""Specs, read and checked into a formulation."""
