"""Checks the figures of a submitted report against its own inputs."""
