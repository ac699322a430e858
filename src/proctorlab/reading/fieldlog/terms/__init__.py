"""What a log states of each test's terms. Nothing is chosen here: `field.settling` ranks it."""
