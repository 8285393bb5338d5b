// The stress-strain curve with its marks, and the readings that it comes from.
"use strict";

class CurvePlot {
  static HEIGHT = 300;
  static MARKS = {
    chord: { mode: "lines+markers", line: { color: "#B3261E", width: 2 }, marker: { size: 5 } },
    peak: { mode: "markers", marker: { color: "#B3261E", size: 10 } },
    "ultimate strain": { mode: "markers", marker: { color: "#D55E00", size: 12, symbol: "square-open", line: { width: 2 } } },
  };

  constructor(parent, viewer) {
    this.viewer = viewer;
    this.box = element(parent, "div", "curve");
    this.plot = element(this.box, "div");
  }

  async take(curve) {
    this.curve = curve;
    this.box.hidden = !curve;
    if (!curve) return;
    [this.lines, this.x, this.y] = await Promise.all([curve.lines, curve.x, curve.y].map(unpack));
    // A record that runs backwards has falling lines.
    if (this.lines[0] > this.lines.at(-1)) [this.lines, this.x, this.y].forEach((values) => values.reverse());
  }

  // `frame` is the box that was dragged here; without one, the plot follows the lanes.
  draw(frame) {
    if (!this.curve) return;
    const { curve, viewer } = this;
    const first = firstAtLeast(this.lines, viewer.lines[viewer.window[0]]);
    const last = firstAtLeast(this.lines, viewer.lines[viewer.window[1]] + 1) - 1;
    const units = curve.axes.map(([, unit]) => viewer.units[unit]);
    const scaled = ([x, y]) => ({ x: x.map((value) => value * units[0][1]), y: y.map((value) => value * units[1][1]) });
    const rows = outline(this.y, first, last, 400);
    const readings = scaled([rows.map((row) => this.x[row]), rows.map((row) => this.y[row])]);
    const said = "%{x:.5~g}, %{y:.5~g}<extra></extra>";
    const traces = [{
      ...readings, name: curve.readings, customdata: rows.map((row) => this.lines[row]), mode: "markers",
      marker: { size: 5, color: "#8fb8d6" }, hovertemplate: `line %{customdata:d}<br>${said}`,
    }];
    if (curve.line) traces.push({ ...scaled(curve.line), name: "measured curve", mode: "lines", line: { color: "#111111", width: 1.6 }, hoverinfo: "skip" });
    for (const [name, points] of Object.entries(curve.marks)) {
      traces.push({ ...scaled(points), name, ...CurvePlot.MARKS[name], hovertemplate: `${name}<br>${said}` });
    }
    const isWhole = !rows.length || (first === 0 && last === this.lines.length - 1);
    const shown = isWhole && curve.line ? traces[1] : readings;
    this.ranges = frame ?? [paddedRange(shown.x), paddedRange(shown.y)];
    const [xaxis, yaxis] = curve.axes.map(([label], i) => (
      { ...AXIS_LOOK, range: [...this.ranges[i]], nticks: 6, title: { text: units[i][0] ? `${label} (${units[i][0]})` : label, standoff: 6 } }
    ));
    Plotly.react(this.plot, traces, {
      ...PLOT_LOOK, xaxis, yaxis, width: this.box.clientWidth, height: CurvePlot.HEIGHT, margin: { l: 64, r: 14, t: 8, b: 40 },
      showlegend: true, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    }, PLOT_CONFIG);
    this.listen();
  }

  listen() {
    if (this.listening) return;
    this.listening = true;
    this.plot.on("plotly_doubleclick", () => this.viewer.showAll());
    this.plot.on("plotly_relayout", (change) => {
      if (!Object.keys(change).some((key) => key.includes("axis.range["))) return;
      const frame = ["x", "y"].map((axis, i) => [0, 1].map((end) => change[`${axis}axis.range[${end}]`] ?? this.ranges[i][end]));
      const [[left, right], [bottom, top]] = frame.map((ends, i) => ends.map((end) => end / this.viewer.units[this.curve.axes[i][1]][1]));
      const inside = (_, i) => this.x[i] >= left && this.x[i] <= right && this.y[i] >= bottom && this.y[i] <= top;
      const ends = [this.lines.find(inside), this.lines.findLast(inside)];
      if (ends[0] !== undefined) this.viewer.zoom(...ends.map((line) => this.viewer.rowOf(line)), frame);
    });
  }
}
