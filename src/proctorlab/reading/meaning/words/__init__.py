"""The words of headings, a file to a language, in lower case and with no accents.

A word that several languages share is listed in each, and must mean the same in all.
"""
