"""`crackcost app`: pages in the browser over ordinary study and result folders. They call what the commands call."""
