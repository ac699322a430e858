"""Whole jobs: read files, calculate, and write charts, reports and exports."""
