"""From damage to quantities, prices and the verdict."""
