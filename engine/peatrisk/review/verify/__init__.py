"""Recomputes one of our reports from its PDF alone."""
