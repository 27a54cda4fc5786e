"""Charts and maps. Planning one is quick and needs no Matplotlib, and drawing it can be done in another process."""
