"""Coordinate systems, vector layers and terrain, read from users' GIS files."""
