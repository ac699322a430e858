#import "paperwork.typ": *
#show: paperwork.with(data.title)

#letterhead(data.title, data.subtitle)
#result-box(grid(
  columns: (auto,) * 4 + (1fr,), column-gutter: 11mm, align: (left,) * 4 + (right + horizon,),
  figure-box[Tests][#data.tally.values().sum()],
  figure-box[Pass][#data.tally.pass],
  figure-box[Fail][#data.tally.fail],
  figure-box[Undecided][#data.tally.undecided],
  text(size: 10pt, weight: "bold", fill: colour(if data.open_count == 0 { "pass" } else { "fail" }))[
    #if data.open_count == 0 [No open failures] else [#data.open_count still open]
  ],
))
#if data.not_understood.len() > 0 {
  section[Not understood in the log]
  pairs(data.not_understood)
  section[Judged by]
}
#pairs(data.basis)
#if data.omitted != "" { block(above: 1em, strong(data.omitted)) }

#if data.open.len() > 0 {
  section[Open failures and undecided tests]
  listing(
    (headings: ("Test", "Verdict", "Date and place", "What to do"), rows: data.open, numeric: (false,) * 4),
    widths: (auto, auto, 2fr, 5fr),
  )
}

#section[Tests]
#{
  set text(size: if data.tests.headings.len() > 11 { 6.4pt } else { 7.5pt })
  let wide = if "Place" in data.tests.headings { "Place" } else { "Test" }
  listing(data.tests, widths: data.tests.headings.map(name => if name == wide { 1fr } else { auto }))
  label(data.fraction_key)
}

#if data.remarks.len() > 0 {
  section[Remarks on single tests]
  pairs(data.remarks)
}
#if data.lots.rows.len() > 0 {
  section[Lots]
  listing(data.lots, widths: (2fr, auto) + (1fr,) * (data.lots.headings.len() - 2))
  label[Relative compaction, %. PWL is the percent within limits, taken up to a whole number.]
}
#findings(data.findings)

#block(above: 1.5em, grid(columns: (1fr, 1fr), gutter: 5mm, ..data.charts_svg.map(chart)))
#if data.charts_svg.len() > 0 and data.fraction_key != "" {
  label[A test with oversize is drawn at its compaction and its distance from optimum.]
}
#block(breakable: false, {
  if data.trend_svg != none { chart(data.trend_svg) }
  signatures("Tested by", "Checked by", "Approved by")
})
