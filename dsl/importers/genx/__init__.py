"""GenX folders, converted to cases."""
