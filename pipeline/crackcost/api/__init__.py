"""What the methods of `Results` do."""
