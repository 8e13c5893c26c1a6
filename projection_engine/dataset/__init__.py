"""A dataset: places, launch population and rates, and the folder that stores them."""
