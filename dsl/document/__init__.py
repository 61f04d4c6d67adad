"""The formulation as LaTeX and Markdown."""
