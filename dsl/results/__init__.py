"""Solutions as tables: written, read back and verified."""
