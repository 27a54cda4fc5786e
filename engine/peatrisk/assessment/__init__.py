"""Applies a pack to a site. `run.assess` is the way in, and `model.Assessment` is what comes out."""
