"""Two revisions of a site: what was changed, and which results moved."""
