"""What the dashboard says of each method: how it works, where we differ, when it misleads."""
