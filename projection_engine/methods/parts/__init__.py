"""The steps that methods share: they read a dataset and call on `demography`."""
