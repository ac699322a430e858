"""Laboratory worksheets to compaction tests."""
