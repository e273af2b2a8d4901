"""The stages in order, for one run and for its samples. No physics and no wording."""
