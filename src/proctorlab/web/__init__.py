"""The web app: parse a form, call the library, show the result."""
