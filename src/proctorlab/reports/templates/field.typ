// The daily, summary and final reports. Each is a heading, a result, and then its sections.
#import "paperwork.typ": *
#show: paperwork.with(data.title)

// A long word, such as a code with no spaces, may break anywhere rather than overrun its column.
#let loose(words) = {
  show regex("\S{14,}"): word => word.text.clusters().join(sym.zws)
  words
}

// Each row's remark runs under it, across the table.
#let rows(part) = {
  set text(size: 6.8pt)
  let count = part.headings.len()
  let cell(words) = if words in colours { status(words) } else { loose(words) }
  table(
    columns: part.widths.map(width => if width == 0 { auto } else { width * 1fr }),
    align: (x, y) => (if part.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    stroke: none, inset: (x: 2.5pt, y: 0.35em),
    table.header(..part.headings.map(label), table.hline(stroke: 0.6pt + ink)),
    ..part.rows.zip(part.remarks).map(((cells, remark)) => (
      ..cells.map(words => table.cell(breakable: false, cell(words))),
      ..if remark != "" { ([], table.cell(colspan: count - 1, align: left, inset: (top: 0pt), label(loose(remark)))) },
      table.hline(stroke: 0.3pt + rule),
    )).flatten(),
  )
}

#letterhead(data.title, data.subtitle)
#pairs((data.job + data.heading).map(((name, words)) => (name, loose(words))), across: 2)
#revision()
#result-box(grid(
  columns: (auto,) * data.tally.len() + (1fr,), column-gutter: 8mm,
  align: (left,) * data.tally.len() + (right + horizon,),
  ..data.tally.map(((name, count)) => stack(spacing: 4pt, label(name), text(size: 12pt, weight: "bold", count))),
  text(size: 9pt, weight: "bold", fill: colour(if data.all_closed { "pass" } else { "fail" }), data.outcome),
))

#for part in data.sections {
  if part.title != "" { section(part.title) }
  for words in part.paragraphs { par(loose(words)) }
  pairs(part.pairs.map(((name, words)) => (box(width: if name.len() > 30 { 40mm } else { auto }, loose(name)), loose(words))))
  if part.table != none and part.table.rows.len() > 0 { rows(part.table) }
  if part.key != "" { text(size: 6.5pt, fill: muted, part.key) }
}

#if data.charts_svg.len() > 0 {
  block(above: 1.5em, grid(columns: (1fr, 1fr), gutter: 5mm, ..data.charts_svg.map(chart)))
}
#block(breakable: false, above: 1.2em, {
  if data.trend_svg != none { chart(data.trend_svg) }
  text(size: 6.5pt, fill: muted, data.small_print)
  signatures("Tested by", "Checked by", "Approved by")
})
