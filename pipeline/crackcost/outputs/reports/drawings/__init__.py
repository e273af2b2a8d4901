"""Schematic drawings of damage: members in elevation, and storeys in plan."""
