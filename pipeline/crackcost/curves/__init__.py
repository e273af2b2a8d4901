"""Loss curves and their integrals (ours). docs/expected.md describes the method.

The shaking at a site is uncertain, and so is a generated building's strength. So the building is shaken on a fixed
ladder, from well below to well above the map's value, and each run is weighed by how likely it is at that site.
"""
