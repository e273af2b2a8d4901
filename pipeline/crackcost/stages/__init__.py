"""Arrays in, arrays out: structure, response, cracks and bill."""
