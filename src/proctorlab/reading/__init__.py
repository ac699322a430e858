"""Files to records: cells, then their meaning, then tables, then a reader for each kind."""
