"""Figures as plain dicts, which cost a twentieth of what plotly.express does."""
