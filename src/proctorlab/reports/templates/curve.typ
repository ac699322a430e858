#import "paperwork.typ": *
#show: paperwork.with("Compaction test report")

#let result(test) = result-box({
  let others = if test.no_peak == none { test.peaks.slice(1) } else { test.peaks }
  grid(
    columns: (auto, auto, 1fr), column-gutter: 9mm, align: (left, left, right + horizon),
    ..if test.no_peak == none {
      let peak = test.peaks.first()
      let which = if others.len() > 0 or peak.title != "As tested" { ", " + lower(peak.title) }
      (
        figure-box([Maximum dry #test.density_name#which], peak.density),
        figure-box(test.optimum_name, peak.water),
      )
    } else { (grid.cell(colspan: 2, align: horizon, text(size: 10pt, weight: "bold", test.no_peak)),) },
    stack(spacing: 5pt, badge(test.status), text(size: 0.9em, test.status_words)),
    ..others.map(peak => (
      pad(top: 8pt, stack(spacing: 5pt, label(peak.title), text(size: 11pt, peak.density))),
      pad(top: 8pt, stack(spacing: 5pt, hide[x], text(size: 11pt, peak.water))),
      [],
    )).flatten(),
  )
})

#let review(test) = if test.steps.len() > 0 {
  text(weight: "bold")[Review]
  grid(
    columns: (auto, 1fr), column-gutter: 4pt, row-gutter: 0.95em,
    ..test.steps.map(step => (
      label[#step.number],
      [#step.title \ #status(step.result)#if step.remark != "" { label[: #step.remark] }],
    )).flatten(),
  )
}

// A long entry has a line to itself: wrapped in a narrow column it would take many.
#let entries(rows, across, longest) = {
  let is-long(row) = row.at(1).clusters().len() > longest
  pairs(rows.filter(row => not is-long(row)), across: across)
  pairs(rows.filter(is-long))
}

#let sheet(test, size, chart-width, picture: chart) = {
  set text(size: size)
  letterhead([Compaction test report], test.id, laboratory: test.laboratory)
  entries(test.details, 3, 40)
  revision()
  result(test)
  pairs(test.facts)
  entries(test.procedure, 2, 70)
  if test.chart_svg != none {
    block(above: 1.2em, grid(columns: (chart-width, 1fr), column-gutter: 5mm, picture(test.chart_svg), review(test)))
  }
  listing(test.points)
  findings(test.findings)
  if test.acknowledged != "" { block(above: 0.9em, text(weight: "bold", test.acknowledged)) }
}

#let closing(test) = {
  signatures(if test.outside { "Entered by" } else { "Tested by" }, "Checked by", "Approved by")
  text(size: 6.5pt, fill: muted, test.small_print)
}

// A test with many points or findings is set smaller, to keep it to its page.
#let sizes = ((8pt, 128mm), (8pt, 112mm), (7.2pt, 108mm), (7.2pt, 92mm), (6.4pt, 88mm), (5.8pt, 76mm))

#for test in data.pages {
  pagebreak(weak: true)
  context {
    let room = page.height - 29mm - 27mm
    let fits((size, width)) = {
      let blank = _ => box(height: width * data.chart_shape)
      measure(sheet(test, size, width, picture: blank), width: page.width - 32mm).height < room
    }
    let chosen = if test.roomy { sizes.first() } else { sizes.find(fits) }
    sheet(test, ..if chosen == none { sizes.last() } else { chosen })
  }
  v(1fr)
  closing(test)
}
