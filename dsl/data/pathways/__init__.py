"""The years of every stage and future, gathered into a horizon."""
