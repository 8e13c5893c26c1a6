"""The tables behind the cards of the larger pages. A chart and its CSV come from one table."""
