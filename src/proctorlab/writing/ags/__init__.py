"""AGS4 files out."""
