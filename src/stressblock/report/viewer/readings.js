// A record's readings: unpacked, searched, and thinned to what a screen can show.
"use strict";

async function inflate(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

// The way back from packing.py.
async function unpack({ size, start, step, steps, known }) {
  const bytes = await inflate(steps);
  const mask = known && (await inflate(known));
  const n = bytes.length / 4;
  const values = new Float64Array(size).fill(NaN);
  for (let row = 0, i = 0, count = 0; row < size; row++) {
    if (mask && !mask[row]) continue;
    const word = bytes[i] | (bytes[n + i] << 8) | (bytes[2 * n + i] << 16) | (bytes[3 * n + i] << 24);
    count += (word >>> 1) ^ -(word & 1);
    values[row] = start + count * step;
    i++;
  }
  return values;
}

// The first index at which a rising array reaches the value.
function firstAtLeast(rising, value) {
  let low = 0;
  for (let high = rising.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (rising[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function nearestIndex(rising, value) {
  const at = Math.min(firstAtLeast(rising, value), rising.length - 1);
  return at && value - rising[at - 1] < rising[at] - value ? at - 1 : at;
}

// Each stretch's lowest and highest reading, so that no spike is lost.
function outline(values, first, last, stretches) {
  const rows = [];
  const width = Math.max(Math.ceil((last - first + 1) / stretches), 1);
  for (let start = first; start <= last; start += width) {
    let low = -1, high = -1;
    for (let row = start, stop = Math.min(start + width, last + 1); row < stop; row++) {
      const value = values[row];
      if (value !== value) continue;
      if (low < 0 || value < values[low]) low = row;
      if (high < 0 || value > values[high]) high = row;
    }
    if (low >= 0) rows.push(Math.min(low, high));
    if (low !== high) rows.push(Math.max(low, high));
  }
  return rows;
}

function paddedRange(values) {
  let low = Infinity, high = -Infinity;
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (low > high) return [0, 1];
  const pad = 0.07 * (high - low) || Math.abs(high) / 100 || 1;
  return [low - pad, high + pad];
}

// Names from files only ever become text nodes: Plotly would read markup in them.
function element(parent, tag, className = "", text = "") {
  const made = parent.appendChild(document.createElement(tag));
  made.className = className;
  made.textContent = text;
  return made;
}

const PLOT_CONFIG = { displayModeBar: false, doubleClick: false, showTips: false, showAxisRangeEntryBoxes: false };
const AXIS_LOOK = { gridcolor: "#0001", zeroline: false, exponentformat: "none", showline: true, linecolor: "#8a949e" };
const PLOT_LOOK = { font: { size: 12, family: "system-ui, sans-serif" }, hovermode: "closest", showlegend: false, separators: ". " };
