// The daily, summary, final and sample reports. Each is a heading, a result, and then its sections.
#import "paperwork.typ": *
#show: paperwork.with(data.title)

// A word too long for its place, such as a code with no spaces, may break anywhere.
#let loose(words, letters: 30) = words.split(" ").map(word => {
  if word.len() > letters and word.clusters().len() > letters { word.clusters().join("\u{200b}") } else { word }
}).join(" ")

// Each row's remark runs under it, across the table.
#let rows(part) = {
  set text(size: 0.825em * part.scale)
  set par(leading: 0.4em)
  let cell((words, letters)) = if words in colours { status(words) } else { loose(words, letters: letters) }
  table(
    columns: part.widths.map(width => if width < 0 { -width * 1em } else { width * 1fr }),
    align: (x, y) => (if part.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    stroke: none, inset: (x: 0.38em, y: 0.4em),
    table.header(..part.headings.map(label), table.hline(stroke: 0.6pt + ink)),
    ..part.rows.zip(part.remarks).map(((cells, remark)) => (
      ..cells.zip(part.letters).map(own => table.cell(breakable: false, cell(own))),
      ..if remark != "" {
        ([], table.cell(colspan: cells.len() - 1, align: left, inset: (top: 0pt), label(loose(remark))))
      },
      table.hline(stroke: 0.3pt + rule),
    )).flatten(),
  )
}

#let report(size) = {
  set text(size: size)
  letterhead(data.title, data.subtitle)
  pairs((data.job + data.heading).map(((name, words)) => (name, loose(words))), across: 2)
  revision()
  result-box(grid(
    columns: (auto,) * data.tally.len() + (1fr,), column-gutter: 8mm,
    align: (left,) * data.tally.len() + (right + horizon,),
    ..data.tally.map(((name, count)) => stack(spacing: 4pt, label(name), text(size: 1.5em, weight: "bold", count))),
    text(size: 1.12em, weight: "bold", fill: colour(if data.all_closed { "pass" } else { "fail" }), data.outcome),
  ))
  let charts = if data.charts_svg.len() > 0 {
    block(above: 1.5em, grid(columns: (1fr, 1fr), gutter: 5mm, ..data.charts_svg.map(chart)))
  }
  if data.charts_first { charts }
  for part in data.sections {
    if part.title != "" { section(part.title) }
    for words in part.paragraphs { block(sticky: part.table != none, loose(words)) }
    pairs(part.pairs.map(((name, words)) => (
      if name.len() > 30 { box(width: 40mm, loose(name, letters: 20)) } else { name }, loose(words),
    )))
    if part.table != none and part.table.rows.len() > 0 { rows(part.table) }
    if part.key != "" { block(text(size: 0.8em, fill: muted, part.key)) }
  }
  if not data.charts_first { charts }
}

#let ending = block(breakable: false, above: 1.2em, {
  if data.trend_svg != none { chart(data.trend_svg) }
  text(size: 0.8em, fill: muted, data.small_print)
  signatures("Tested by", "Checked by", "Approved by")
})

// A short report is set a little smaller, if that keeps it to one page.
#context {
  let fits(size) = measure({ report(size); text(size: size, ending) }, width: page.width - 32mm).height < page.height - 30mm
  let size = if data.is_short { (8pt, 7.4pt, 6.9pt).find(fits) }
  let size = if size == none { 8pt } else { size }
  report(size)
  set text(size: size)
  for plan in data.plans {
    block(breakable: false, above: 1.5em, {
      section(loose(plan.title))
      chart(plan.plan_svg)
      text(size: 0.9em, loose(plan.key))
    })
  }
  ending
}
