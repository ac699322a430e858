// The look shared by all reports. Strings from `data` are shown as text, never evaluated.
#let data = json(bytes(sys.inputs.data))
#let ink = rgb("#1c2430")
#let muted = rgb("#5d6776")
#let rule = rgb("#c9ced6")
#let colours = (
  ok: rgb("#1a7044"), pass: rgb("#1a7044"), passed: rgb("#1a7044"), practical: rgb("#1a7044"),
  warning: rgb("#9a6200"), undecided: rgb("#9a6200"), tight: rgb("#9a6200"),
  invalid: rgb("#b3261e"), fail: rgb("#b3261e"), failed: rgb("#b3261e"),
  accepted: rgb("#9a6200"), open: rgb("#b3261e"),
  too-narrow: rgb("#b3261e"), unattainable: rgb("#b3261e"),
)
#let colour(word) = colours.at(word, default: muted)
#let status(word) = text(fill: colour(word), weight: if word in colours { "bold" } else { "regular" }, word)
#let badge(word) = box(
  stroke: 1pt + colour(word), inset: (x: 6pt, y: 4pt), radius: 2pt,
  text(fill: colour(word), weight: "bold", upper(word.replace("-", " "))),
)
#let label(words) = text(fill: muted, words)
#let section(title) = block(above: 1.3em, below: 0.6em, sticky: true, text(weight: "bold", title))
#let chart(svg) = image(bytes(svg), format: "svg", width: 100%, alt: "Chart")

#let paperwork(title, body) = {
  set document(title: title)
  set text(font: "DejaVu Sans", size: 8pt, fill: ink)
  set par(leading: 0.5em, spacing: 0.7em)
  set page(
    paper: data.paper, margin: (x: 16mm, top: 13mm, bottom: 16mm),
    background: if data.draft { rotate(-35deg, text(size: 110pt, weight: "bold", fill: luma(240))[DRAFT]) },
    footer: context {
      set text(size: 6.5pt, fill: muted)
      if data.stamp != none [Report #data.stamp.title, issued #data.stamp.day]
      else [#if data.draft [*DRAFT, not issued.* ]Prepared with proctorlab on #data.printed]
      [#h(1fr) Page #counter(page).display("1 of 1", both: true)]
    },
  )
  body
}

#let letterhead(title, subtitle, laboratory: "") = {
  let name = if data.laboratory != "" { data.laboratory } else { laboratory }
  grid(
    columns: (3fr, 2.2fr), gutter: 8pt, align: (left + bottom, right + bottom),
    stack(
      spacing: 7pt, text(size: 14pt, weight: "bold", title), text(size: 10pt, subtitle),
      if data.stamp != none { text(size: 10pt, weight: "bold")[Report #data.stamp.title] },
      if data.draft { text(size: 10pt, weight: "bold", fill: colours.warning)[DRAFT] },
    ),
    stack(
      spacing: 4pt,
      if data.logo_svg != none {
        image(bytes(data.logo_svg), format: "svg", height: 11mm, fit: "contain", alt: "Logo")
      },
      text(size: 9pt, weight: "bold", name),
      if data.address != "" { text(size: 7pt, fill: muted, data.address) },
    ),
  )
  line(length: 100%, stroke: 0.9pt + ink)
}

#let pairs(rows, across: 1) = if rows.len() > 0 {
  grid(
    columns: (auto, 1fr) * across, column-gutter: 8pt, row-gutter: 0.6em,
    ..rows.map(((name, value)) => (label(name), value)).flatten(),
  )
}

#let figure-box(name, value) = stack(spacing: 6pt, label(name), text(size: 15pt, weight: "bold", value))
#let result-box(body) = block(width: 100%, fill: rgb("#f3f5f7"), inset: 9pt, above: 1em, below: 1em, body)

#let listing(grid, widths: none) = if grid.rows.len() > 0 {
  table(
    columns: if widths == none { (1fr,) * grid.headings.len() } else { widths },
    align: (x, y) => if grid.numeric.at(x) { right } else { left },
    stroke: (x, y) => (bottom: if y == 0 { 0.6pt + ink } else { 0.3pt + rule }),
    inset: (x: 3pt, y: 0.38em),
    table.header(..grid.headings.map(label)),
    ..grid.rows.flatten().map(cell => if cell in colours { status(cell) } else { cell }),
  )
}

#let findings(found) = if found.len() > 0 {
  section[Findings]
  grid(
    columns: (5.6em, 1fr), row-gutter: 0.7em,
    ..found.map(finding => (status(finding.severity), finding.message)).flatten(),
  )
}

#let revision() = if data.stamp != none and data.stamp.replaces != none {
  block(width: 100%, stroke: 0.7pt + ink, inset: 6pt, above: 1em, {
    strong(data.stamp.replaces)
    set text(size: 7pt)
    set par(spacing: 0.5em)
    pairs((("Reason", data.stamp.reason), ("Changed", data.stamp.changes.map(par).join())))
  })
}

// An issued report names who authorised it. Any other has lines to sign on.
#let signatures(..roles) = if data.stamp != none {
  block(breakable: false, above: 5mm)[
    *#data.stamp.authorised* on #data.stamp.day. #h(1fr) #label[End of report #data.stamp.title]
  ]
} else {
  block(breakable: false, above: 11mm, grid(
    columns: (1fr,) * roles.pos().len(), column-gutter: 8mm, stroke: (top: 0.5pt + ink), inset: (top: 4pt),
    ..roles.pos().map(role => label[#role #h(1fr) Date #h(8mm)]),
  ))
}
