"""The shipped families, formulations and examples."""
