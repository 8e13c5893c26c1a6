"""The numbers behind the larger pages. A chart and its CSV come from the same sheet."""
