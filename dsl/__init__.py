"""Plan power systems from YAML specs."""
