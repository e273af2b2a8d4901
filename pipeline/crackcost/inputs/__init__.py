"""Files to checked tables. Only here is input messy."""
