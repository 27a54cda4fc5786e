"""The parts of a map. Only `paint` and what it imports need Matplotlib."""
