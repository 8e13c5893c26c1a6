"""Whole people in any year, with their ranges, tables and measures. Every topic builds on this."""
