"""The review of a curve in the eight steps of USDA SCS Module 5 Part E (1988)."""
