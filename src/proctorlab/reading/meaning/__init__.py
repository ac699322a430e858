"""What a heading or a label means."""
