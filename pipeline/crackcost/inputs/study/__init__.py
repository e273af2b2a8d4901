"""One module per table of a study, and the checks between tables."""
