"""Table in, table out: capacity, response, widths, lengths, repairs, costs."""
