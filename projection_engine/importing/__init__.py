"""Make a new dataset from an old one and a user's files."""
