"""What the trees must meet: no cycles, linearity, variables within their sets, units."""
