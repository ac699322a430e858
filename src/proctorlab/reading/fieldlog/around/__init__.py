"""What stands around a log's tables: heading blocks, side tables, footnotes."""
