"""What each kind of table changes in a dataset."""
