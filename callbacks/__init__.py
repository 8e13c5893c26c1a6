"""What each page does: read the view from the address, ask the engine, and draw the answer."""
