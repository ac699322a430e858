"""AGS3 and AGS4 files in."""
