"""Bytes to a grid of what a person sees."""
