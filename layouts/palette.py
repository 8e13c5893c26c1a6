"""The figures' colors, which stay apart under color blindness. assets/base.css has the page's."""

INK = "#1d2b36"
MUTED = "#566672"
GRID = "#e6eaed"
PAPER = "#ffffff"
NO_DATA = "#eceeef"
YARDSTICK = "#9aa3aa"

COUNT = INK
BASELINE = "#1f6496"
SCENARIO = "#c2500a"

FEMALE = "#6aa5cd"
MALE = "#a9cdc0"
SERIES = ("#1d3f5e", "#e2a33c", "#8fbfdd", "#3d9479")
LINES = ("#1d3f5e", "#d9951e", "#2f8f72", "#4fa3dc", "#b5619a", "#7d868d", "#8a4a12")

SEQUENTIAL = ("#f3f8fb", "#c4dcec", "#7fb2d5", "#3a7fb1", "#123f66")
DIVERGING = ("#a8500f", "#e6ae72", "#f6f4ef", "#86b7d8", "#17568a")
SCENARIOS = (SCENARIO, "#00795c", "#8a3f98", "#6b5a00")  # by slot, the same on every page
