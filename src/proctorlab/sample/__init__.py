"""The tests that go with a compaction test: grading, limits, Gs and classification."""
