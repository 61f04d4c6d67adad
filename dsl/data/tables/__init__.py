"""Files, read into tables of text cells."""
