"""Starts a new site: from a pack, or from a worked example."""
