"""The Takeda spring and time integration."""
