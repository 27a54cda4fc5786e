"""The calculation workbook, whose formulas are generated from the pack."""
