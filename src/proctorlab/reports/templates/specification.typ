#import "paperwork.typ": *
#show: paperwork.with("Specification check")

#letterhead([Can the specification be built?], data.subtitle)
#result-box(grid(
  columns: (auto, 1fr), align: (left, right + horizon),
  figure-box(data.workable_title, data.workable),
  stack(spacing: 5pt, badge(data.verdict), data.verdict_words),
))
#pairs(data.facts)
#block(above: 1.5em, chart(data.chart_svg))
#findings(data.findings)
#v(1fr)
#signatures("Prepared by", "Checked by")
#text(size: 6.5pt, fill: muted)[
  Method: USDA SCS, Soil Mechanics Training Series, Module 5 Part E (1988). Soil will hardly compact
  beyond 90 % saturation. A range of 4 points or more is practical, 3 to 4 tight, and less too narrow.
]
