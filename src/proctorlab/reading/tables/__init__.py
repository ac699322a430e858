"""A grid to tables and their details."""
