"""The sentences and labels that pages share."""
