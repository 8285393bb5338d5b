// A record's plots, which zoom together. With `onCut`, the loading's ends can be dragged.
"use strict";

class Viewer {
  // Share of a clock's steps that may be zero before it is too coarse to plot against.
  static MOST_TIES = 0.01;
  static OUTSIDE_THE_TEST = ["idle", "afterwards"];

  constructor(parent, units, { onCut = null, curveIn = parent } = {}) {
    Object.assign(this, { units, onCut, prefersLines: false, onPick: null });
    const bar = element(parent, "div", "bar");
    const button = (text, action) => {
      const made = element(bar, "button", "", text);
      made.addEventListener("click", action);
      return made;
    };
    button("Whole record", () => this.showAll());
    this.toLoading = button("The loading", () => this.showLoading());
    button("Zoom out", () => this.move(-0.5, 0.5));
    button("◀", () => this.move(-0.5, -0.5)).title = "Earlier";
    button("▶", () => this.move(0.5, 0.5)).title = "Later";
    this.toAxis = button("", () => {
      this.prefersLines = !this.prefersLines;
      this.draw();
    });
    this.status = element(bar, "span", "quiet");
    this.legend = element(parent, "div", "legend");
    this.lanes = new Lanes(parent, this);
    this.curve = new CurvePlot(curveIn, this);
    new ResizeObserver(() => this.view && this.drawnWidth !== this.lanes.box.clientWidth && this.draw()).observe(parent);
  }

  // Without `readings`, it is the same record, and the zoom stays.
  async show(view, readings) {
    if (readings) {
      this.view = null;
      [this.lines, ...this.readings] = await Promise.all([readings.lines, ...readings.channels].map(unpack));
      this.rows = readings.rows;
      this.window = [0, this.lines.length - 1];
    }
    await this.curve.take(view.curve);
    this.view = view;
    this.time = this.usableTime();
    this.legend.replaceChildren();
    const states = view.channels.flatMap((channel) => channel.states);
    for (const [label, colour] of Object.entries(view.shades)) {
      const isState = states.some(([state]) => state === label);
      if (!isState && !view.phases.some(([phase]) => phase === label)) continue;
      const entry = element(this.legend, "span");
      element(entry, "i").style.background = colour;
      entry.append(isState ? `gauge ${label}` : label);
    }
    this.draw();
  }

  usableTime() {
    const clock = this.view.channels.find((channel) => channel.role === "time" && channel.unit === "s");
    if (!clock) return null;
    const values = this.readings[clock.index];
    let ties = 0;
    for (let row = 1; row < values.length; row++) {
      if (!(values[row] >= values[row - 1])) return null;
      ties += values[row] === values[row - 1];
    }
    return ties > Viewer.MOST_TIES * values.length ? null : values.map((value) => (value - values[0]) * clock.factor);
  }

  unitOf(channel) {
    const [unit, factor] = this.units[channel.unit] ?? [channel.own_unit, 1];
    return [channel.unit === "strain" ? "strain" : unit, factor * channel.factor];
  }

  rowOf(line) {
    return nearestIndex(this.lines, line);
  }

  // The rows between which the test counts: as set, or else as the timeline found them.
  bounds() {
    const test = this.view.phases.filter(([label]) => !Viewer.OUTSIDE_THE_TEST.includes(label));
    const found = test.length ? [Math.max(this.rowOf(test[0][1]) - 1, 0), this.rowOf(test.at(-1)[2])] : [0, this.lines.length - 1];
    return found.map((row, end) => (this.view.cut[end] ? this.rowOf(this.view.cut[end]) : row));
  }

  showAll() {
    this.zoom(0, this.lines.length - 1);
  }

  showLoading() {
    const own = this.view.curve && this.curve.lines;
    const [first, last] = own?.length ? [own[0], own.at(-1)].map((line) => this.rowOf(line)) : this.bounds();
    const margin = Math.ceil((last - first) / 12);
    this.zoom(first - margin, last + margin);
  }

  move(...shares) {
    const width = this.window[1] - this.window[0];
    const [first, last] = shares.map((share, end) => this.window[end] + Math.round(share * width));
    const over = shares[0] === shares[1] ? Math.min(first, 0) + Math.max(last - this.lines.length + 1, 0) : 0;
    this.zoom(first - over, last - over);
  }

  // The next drag across the lanes gives `onPick` two lines, and does not zoom.
  pick(onPick) {
    this.onPick = onPick;
    this.lanes.box.classList.toggle("picking", Boolean(onPick));
  }

  dragged(first, last) {
    const onPick = this.onPick;
    if (!onPick) return this.zoom(first, last);
    this.pick(null);
    this.draw();
    onPick(this.lines[first], this.lines[last]);
  }

  zoom(first, last, frame) {
    const more = last - first < 2 ? 1 : 0;
    this.window = [Math.max(first - more, 0), Math.min(last + more, this.lines.length - 1)];
    this.draw(frame);
  }

  draw(frame) {
    this.drawnWidth = this.lanes.box.clientWidth;
    if (!this.drawnWidth) return;
    const byTime = this.time && !this.prefersLines;
    this.x = byTime ? this.time : this.lines;
    this.axisTitle = byTime ? "Time from the first reading (s)" : "Line of the file";
    this.toAxis.hidden = !this.time;
    this.toAxis.textContent = byTime ? "By line" : "By time";
    const [first, last] = this.window.map((row) => this.lines[row]);
    const kept = this.rows > this.lines.length ? ` Of ${this.rows} readings, these are the ${this.lines.length} that give the outline; the review page has them all.` : "";
    this.status.textContent = `Lines ${first} to ${last}. Drag across a plot to zoom.${kept}`;
    this.lanes.draw();
    this.curve.draw(frame);
  }
}
