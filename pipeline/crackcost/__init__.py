"""Repair cost of reinforced-concrete buildings after earthquakes."""
