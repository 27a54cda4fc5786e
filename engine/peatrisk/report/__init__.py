"""Turns an Assessment into the report and its data files. `write.write_report` is the way in."""
