"""Tables as surveyors save them, read into rows of entries."""
