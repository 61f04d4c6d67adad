"""Faults and notices that show when specs and data meet."""
