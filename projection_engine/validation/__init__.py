"""The backtest, and checks of the methods against their reports. Both need the source files."""
