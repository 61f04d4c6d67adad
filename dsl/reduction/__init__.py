"""Representative periods."""
