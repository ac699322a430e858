"""Results to CSV, xlsx, JSON and AGS; blank forms."""
