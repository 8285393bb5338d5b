// The load and every other channel, each in a lane of its own over one axis.
"use strict";

class Lanes {
  static MARGIN = { l: 72, r: 14, t: 20, b: 10 };
  static HEIGHT = { load: 150, used: 62, other: 44, label: 20, axis: 34 };
  // With fewer readings in view, each is drawn as a point.
  static POINTS_BELOW = 200;

  constructor(parent, viewer) {
    this.viewer = viewer;
    this.box = element(parent, "div", "lanes");
    this.plot = element(this.box, "div");
    this.labels = element(this.box, "div");
    this.handles = viewer.onCut ? [0, 1].map((end) => this.makeHandle(end)) : [];
  }

  draw() {
    const { view, x, lines, readings, window: [first, last] } = this.viewer;
    const { MARGIN, HEIGHT } = Lanes;
    const channels = view.channels.filter((one) => !one.is_clock);
    const heights = channels.map((one) => (one.is_load ? HEIGHT.load : one.role ? HEIGHT.used : HEIGHT.other));
    const total = heights.reduce((sum, height) => sum + height + HEIGHT.label, HEIGHT.axis - HEIGHT.label);
    this.width = this.box.clientWidth - MARGIN.l - MARGIN.r;
    this.range = [x[first], x[last]];
    const layout = {
      ...PLOT_LOOK, margin: MARGIN, width: this.box.clientWidth, height: total + MARGIN.t + MARGIN.b,
      xaxis: { ...AXIS_LOOK, range: [...this.range], anchor: "y", title: { text: this.viewer.axisTitle, standoff: 2, font: { size: 12 } } },
      shapes: [],
    };
    this.labels.replaceChildren();
    let top = 0;
    const traces = channels.map((channel, lane) => {
      const [unit, factor] = this.viewer.unitOf(channel);
      const values = readings[channel.index];
      const rows = outline(values, first, last, this.width);
      const y = rows.map((row) => values[row] * factor);
      const following = y.filter((_, i) => !channel.states.some(([, a, b]) => a <= lines[rows[i]] && lines[rows[i]] <= b));
      const domain = [Math.max(1 - (top + heights[lane]) / total, 0), 1 - top / total];
      const axis = lane ? lane + 1 : "";
      // A gauge that flies off must not flatten what it measured before.
      const range = paddedRange(following.length > 1 ? following : y);
      layout["yaxis" + axis] = { ...AXIS_LOOK, domain, range, fixedrange: true, nticks: channel.is_load ? 6 : 3 };
      layout.shapes.push(...this.shades(channel.is_load || !lane ? view.phases : channel.states, domain));
      const label = element(this.labels, "div", channel.role ? "lane" : "lane quiet");
      label.style.top = `${MARGIN.t + top - HEIGHT.label + 2}px`;
      element(label, "b", "", channel.name);
      label.append(`${unit ? ` (${unit})` : ""}, ${channel.words}`);
      // The axis is below the first lane, where it is in view however many follow.
      top += heights[lane] + HEIGHT.label + (lane ? 0 : HEIGHT.axis);
      return {
        x: rows.map((row) => x[row]), y, customdata: rows.map((row) => lines[row]), yaxis: "y" + axis,
        mode: last - first < Lanes.POINTS_BELOW ? "lines+markers" : "lines",
        line: { width: 1.3, color: channel.is_load ? "#111111" : channel.role ? "#0072B2" : "#7b858f" },
        marker: { size: 5 },
        hovertemplate: "line %{customdata:d}<br>%{y:.6~g}<extra></extra>",
      };
    });
    layout.shapes.push(...this.cutAway());
    Plotly.react(this.plot, traces, layout, PLOT_CONFIG);
    this.listen();
    this.handles.forEach((handle, end) => this.place(handle, this.viewer.bounds()[end]));
  }

  listen() {
    if (this.listening) return;
    this.listening = true;
    this.plot.on("plotly_doubleclick", () => this.viewer.showAll());
    this.plot.on("plotly_relayout", (change) => {
      const ends = [0, 1].map((end) => change[`xaxis.range[${end}]`]);
      if (ends.every((end) => end === undefined)) return;
      this.viewer.dragged(...ends.map((end, i) => nearestIndex(this.viewer.x, end ?? this.range[i])));
    });
  }

  // One shape for each label: a staged test has hundreds of spans.
  shades(spans, [bottom, top]) {
    const { view, x } = this.viewer;
    const paths = {};
    for (const [label, first, last] of spans) {
      const left = Math.max(x[Math.max(this.viewer.rowOf(first) - 1, 0)], this.range[0]);
      const right = Math.min(x[this.viewer.rowOf(last)], this.range[1]);
      if (left < right) paths[label] = `${paths[label] ?? ""}M${left},${bottom}H${right}V${top}H${left}Z`;
    }
    return Object.entries(paths).map(([label, path]) => (
      { type: "path", path, yref: "paper", layer: "below", fillcolor: view.shades[label], line: { width: 0.6, color: view.shades[label] } }
    ));
  }

  cutAway() {
    const { view, x } = this.viewer;
    return view.cut.flatMap((line, end) => {
      const at = line && x[this.viewer.rowOf(line)];
      if (!line || (end ? at >= this.range[1] : at <= this.range[0])) return [];
      return [{ type: "rect", x0: at, x1: this.range[end], y0: 0, y1: 1, yref: "paper", fillcolor: "#fff", opacity: 0.55, line: { width: 0 } }];
    });
  }

  // A bound that is out of view waits at the edge, from where it can be dragged in.
  place(handle, row) {
    const share = (this.viewer.x[row] - this.range[0]) / (this.range[1] - this.range[0]);
    handle.style.left = `${Lanes.MARGIN.l + this.width * Math.min(Math.max(share, 0), 1)}px`;
    handle.classList.toggle("beyond", share < 0 || share > 1);
    handle.classList.toggle("flipped", share > 0.5);
    handle.firstChild.textContent = `${handle.dataset.word}: line ${this.viewer.lines[row]}`;
  }

  makeHandle(end) {
    const handle = element(this.box, "div", `handle ${end ? "end" : "start"}`);
    handle.dataset.word = end ? "End" : "Start";
    handle.title = `Drag the ${end ? "end" : "start"} of the loading`;
    element(handle, "span");
    handle.addEventListener("pointerdown", (down) => {
      down.preventDefault();
      handle.setPointerCapture(down.pointerId);
      const [from, before] = [parseFloat(handle.style.left), this.viewer.bounds()];
      let row = null;
      handle.onpointermove = (move) => {
        if (row === null && Math.abs(move.clientX - down.clientX) < 3) return;
        const share = Math.min(Math.max((from + move.clientX - down.clientX - Lanes.MARGIN.l) / this.width, 0), 1);
        row = nearestIndex(this.viewer.x, this.range[0] + share * (this.range[1] - this.range[0]));
        row = end ? Math.max(row, before[0] + 1) : Math.min(row, before[1] - 1);
        this.place(handle, row);
      };
      handle.onpointerup = () => {
        handle.onpointermove = handle.onpointerup = null;
        if (row !== null && row !== before[end]) this.viewer.onCut(end, this.viewer.lines[row]);
      };
    });
    return handle;
  }
}
