"""A checked study as arrays, its price book and its journal."""
