"""From the trees as written to those that are compiled."""
