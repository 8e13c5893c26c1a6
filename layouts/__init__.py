"""What each page looks like: `pages`, made of `components`, `figures` and `words`."""
