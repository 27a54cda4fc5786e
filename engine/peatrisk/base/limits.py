"""Limits on input, each well above real use. Past one, we refuse at once. docs/limits.md lists them."""

MB = 1_000_000

YAML_BYTES = 5 * MB
YAML_DEPTH = 40
YAML_VALUES = 500_000  # counted with every alias expanded

TABLE_BYTES = 100 * MB
TABLE_ROWS = 500_000
TABLE_COLUMNS = 1_000
UNPACKED_BYTES = 500 * MB  # of a workbook or a Word file

VECTOR_BYTES = 500 * MB
VECTOR_FEATURES = 500_000
RASTER_BYTES = 20_000 * MB
GRID_CELLS = 200_000_000
RUNOUT_CELLS = 5_000_000
IMAGE_PIXELS = 100_000_000

FORMULA_CHARACTERS = 2_000
FORMULA_DEPTH = 100
PACK_VALUES = 5_000  # steps, with those of each factor counted apart
TABLE_CASES = 1_000_000  # combinations that the proof of one rule table visits
EXTENDS_DEPTH = 10

SAMPLES = 1_000_000

ATTACHMENT_BYTES = 10 * MB  # a larger input goes into the PDF by hash only
PDF_BYTES = 500 * MB
PDF_UNPACKED_BYTES = 2_000 * MB
PDF_DRAWING_BYTES = 200 * MB  # the text and lines of all pages, unpacked
PDF_PAGES = 20_000
PDF_ATTACHMENTS = 5_000
