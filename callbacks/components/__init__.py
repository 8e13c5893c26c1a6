"""What the panels and forms within pages do."""
