"""The files of the gis folder."""
