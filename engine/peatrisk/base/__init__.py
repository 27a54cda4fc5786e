"""What every stage shares: errors, limits, YAML with line numbers, and access to files."""
