"""Migration rates from the American Community Survey's person records (PUMS)."""
