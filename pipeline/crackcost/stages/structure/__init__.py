"""What no earthquake changes: sections, capacities and the frame."""
