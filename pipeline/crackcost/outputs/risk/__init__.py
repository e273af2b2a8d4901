"""The documents of a risk result."""
