"""A workbook for each paper. Each has a `build()`, and stands alone."""
