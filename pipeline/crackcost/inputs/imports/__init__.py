"""Other programs' files as tables of a study."""
