"""Files as people save them, read into tables of places, years, sexes, ages and numbers."""
