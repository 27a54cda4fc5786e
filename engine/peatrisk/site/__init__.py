"""Users' files, read into a validated Site."""
