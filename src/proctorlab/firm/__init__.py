"""A firm: a folder of job files, and one small store of what they share."""
