"""A report as a terminal view, CSV, JSON, a workbook, CI annotations or a plot."""
