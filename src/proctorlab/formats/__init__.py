"""Files in and out: bytes, to a grid of cells, to tables, to records."""
