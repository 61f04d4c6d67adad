"""From families to one table of named entries: patterns used, replacements made."""
