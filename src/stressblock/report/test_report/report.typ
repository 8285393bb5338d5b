// The layout of a test report. content.py gives all that it says.
#let data = json(bytes(sys.inputs.content))
#let given = data.heading
#let (grey, red) = (luma(100), rgb("#B3261E"))
#let number = if given.number != "" [ #given.number]

#set document(title: "Test report: " + data.series, date: none)
#set text(font: data.fonts, size: 9.5pt, number-width: "tabular", ligatures: false)
#set page(paper: data.paper, margin: (x: 16mm, top: 15mm, bottom: 18mm), footer: context text(9pt, grey)[
  Test report#number, series #data.series
  #if data.simulated { text(red, weight: "bold")[ SIMULATED DATA] }
  #h(1fr) Page #counter(page).display() of #counter(page).final().first()
])
#set par(spacing: 0.7em, leading: 0.5em)
#set list(spacing: 0.55em)
#show heading: set text(11pt)
#show heading: set block(above: 1.2em, below: 0.55em)
#show raw: set text(9pt)

// A long name may break anywhere, so that it never runs into the next column.
#let breakable(words) = words.replace(regex("\\S{17,}"), found => found.text.clusters().join("\u{200B}"))

#let rich(pieces) = for piece in pieces {
  if piece.kind == "sub" { sub(piece.text) }
  else if piece.kind == "bold" { strong(breakable(piece.text)) }
  else if piece.kind == "code" { raw(piece.text) }
  else { piece.text }
}

#let results(part) = {
  set text(9pt)
  table(
    columns: part.head.len(),
    align: (column, row) => (if part.numeric.at(column) { right } else { left }) + if row == 0 { bottom } else { top },
    inset: (x: 4pt, y: 3pt),
    stroke: (_, row) => (bottom: if row == 0 { 0.6pt } else { 0.3pt + luma(200) }),
    table.header(..part.head.map(pieces => {
      show " (": linebreak() + "("
      strong(rich(pieces))
    })),
    ..part.rows.zip(part.greyed).map(((row, greyed)) => row.map(cell => text(
      if greyed { grey } else if cell.ends-with("doubtful") { red } else { black },
      breakable(cell),
    ))).flatten(),
  )
}

#let DASHES = ("solid", "dashed", "dotted", "dash-dotted", "densely-dashed", "loosely-dashed")
#let pen(one) = stroke(paint: rgb(one.colour), thickness: 0.9pt, dash: DASHES.at(one.dashes))

#let chart(one, width, height) = box(width: width + 19mm, height: height + 11mm, {
  set text(9pt)
  let at(x, y) = (14mm + x * width, 1.5mm + (1 - y) * height)
  let label(x, y, side, words) = place(dx: x, dy: y, box(width: 0pt, height: 0pt, place(side, box(width: 40mm, align(side, words)))))
  let (across, up) = one.ticks
  for (i, tick) in across.enumerate() {
    let x = i / (across.len() - 1)
    place(line(start: at(x, 0), end: at(x, 1), stroke: if i == 0 { 0.6pt } else { 0.3pt + luma(215) }))
    label(at(x, 0).first(), height + 3mm, center + top, tick)
  }
  for (i, tick) in up.enumerate() {
    let y = i / (up.len() - 1)
    place(line(start: at(0, y), end: at(1, y), stroke: if i == 0 { 0.6pt } else { 0.3pt + luma(215) }))
    label(13mm, at(0, y).last(), right + horizon, tick)
  }
  label(14mm + width / 2, height + 7.5mm, center + top, one.labels.first())
  label(1.5mm, 1.5mm + height / 2, center + horizon, rotate(-90deg, one.labels.last()))
  for drawn in one.lines {
    let points = drawn.points.map(point => at(..point))
    place(curve(stroke: pen(drawn), curve.move(points.first()), ..points.slice(1).map(point => curve.line(point))))
  }
})

#let keys(one) = one.lines.map(drawn => box(text(9pt)[#box(line(length: 7mm, stroke: pen(drawn)), baseline: -0.3em) #breakable(drawn.name)]))

#grid(
  columns: (auto, 1fr, auto),
  if data.logo { pad(right: 5mm, image(read("logo", encoding: none), height: 16mm, fit: "contain", alt: "Logo")) } else [],
  {
    let (name, ..address) = given.laboratory.trim().split("\n")
    text(12pt, strong(name))
    for part in address [\ #part]
  },
  align(right)[#text(16pt, strong[Test report]) \ Compression tests of concrete],
)
#line(length: 100%, stroke: 0.8pt)
#let filled(words) = if words != "" { breakable(words) } else { box(width: 35mm, height: 0.7em, stroke: (bottom: 0.3pt + grey)) }
#grid(
  columns: (auto, 1fr, auto, 38mm), column-gutter: 3mm, row-gutter: 0.7em,
  strong[Client], filled(given.client), strong[Report number], filled(given.number),
  strong[Project], filled(given.project), strong[Date], filled(given.date),
  strong[Series], grid.cell(colspan: 3)[#breakable(data.series)#if data.source != "" [. #data.source]],
)
#for notice in data.notices {
  block(width: 100%, inset: 5pt, stroke: 0.7pt + red, text(red, strong(notice)))
}

= Specimens
#results(data.specimens)
= Results
#results(data.results)
= Means by mix and age
#if data.means == none [None can be given: no specimen with a result has a mix.] else { results(data.means) }

#if data.charts.len() == 1 [
  = Stress–strain curves
  #grid(columns: (auto, 1fr), column-gutter: 4mm, chart(data.charts.first(), 95mm, 48mm), stack(spacing: 0.6em, ..keys(data.charts.first())))
] else if data.charts.len() > 1 [
  = Stress–strain curves
  #grid(columns: (1fr, 1fr), gutter: 3mm, ..data.charts.map(one => block(breakable: false)[
    #pad(left: 14mm, emph(breakable(one.title)))
    #chart(one, 66mm, 34mm)
    #pad(left: 4mm, keys(one).join(h(3mm)))
  ]))
  #data.charts_note
]

= Method
#if given.method != "" { par(given.method) }
#rich(data.method.first())
= Departures and corrections
#if given.remarks != "" { par(given.remarks) }
#if data.departures.len() > 0 { list(..data.departures.map(rich)) } else [The reduction found none.]
#for (title, sentences) in (("Exclusions", data.exclusions), ("Decisions", data.decisions)) {
  if sentences.len() > 0 {
    heading(title)
    list(..sentences.map(rich))
  }
}

#block(breakable: false, above: 1.4em, grid(
  columns: (1fr, 70mm), column-gutter: 10mm, align: bottom,
  text(grey)[The results concern only the specimens tested. This report claims conformity with no standard, and does not judge whether the concrete conforms. Reduced by stressblock #data.version.],
  [#v(11mm) #line(length: 100%, stroke: 0.5pt) Signature#if given.signed_by != "" [: #given.signed_by]],
))
