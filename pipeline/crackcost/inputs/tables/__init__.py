"""Grids to typed columns: headers, cells, bars and floors."""
