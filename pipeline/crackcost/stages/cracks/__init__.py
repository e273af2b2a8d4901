"""From a member's state to its cracks, its spalling and its damage class."""
