"""Solving a program, whole or by decomposition."""
