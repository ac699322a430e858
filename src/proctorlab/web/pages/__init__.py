"""The routes, a module to each part of the app."""
