"""Bytes to grids: encodings, delimiters, workbooks and columns of numbers."""
