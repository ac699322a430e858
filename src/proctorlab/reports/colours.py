"""The colours of every chart and plan."""

INK, MUTED, GRID, ACCENT = "#1c2430", "#667080", "#e3e6ea", "#1f4e79"
GOOD, CAUTION, BAD = "#1a7044", "#9a6200", "#b3261e"
