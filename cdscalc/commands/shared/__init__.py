"""What several commands have in common: loading their inputs, and parts of their views."""
