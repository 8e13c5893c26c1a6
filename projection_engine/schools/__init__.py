"""School districts' enrollment by grade, on top of any projection."""
