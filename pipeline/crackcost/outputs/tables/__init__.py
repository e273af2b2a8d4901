"""The result tables, as Arrow."""
