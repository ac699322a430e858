"""Field logs to field tests."""
