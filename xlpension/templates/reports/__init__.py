"""The reports that combine in a client's workbook. Each has a `TITLE` and an `add(report)`."""
