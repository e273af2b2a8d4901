"""A ledger row to the members and storeys of an ordinary building of its era, use and system. All of it is ours."""

from crackcost.archetypes.brief import Brief
from crackcost.archetypes.inventory import Inventory, generate

__all__ = ["Brief", "Inventory", "generate"]
