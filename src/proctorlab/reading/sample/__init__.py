"""A sample's sheets: tables and labels to records."""
