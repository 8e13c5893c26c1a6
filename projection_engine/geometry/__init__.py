"""Shapes for the map. Slow to load, so imported only where geometry is made."""
