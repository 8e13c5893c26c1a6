"""The parts that methods are made of. Arrays have axes (place, sex, age)."""
