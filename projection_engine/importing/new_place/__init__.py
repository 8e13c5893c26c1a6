"""A dataset for another place, made from nothing but a user's files."""
