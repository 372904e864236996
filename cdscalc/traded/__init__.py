"""The market that DTCC's reported trades reveal: rates, levels and factors, day by day."""
