"""Layouts: finding the one that a file takes, and reading the file as it declares."""
