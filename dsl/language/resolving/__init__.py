"""From the text of each entry to a declaration of typed trees."""
