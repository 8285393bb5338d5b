// The review page. The server writes its parts; this shows them, and sends what is decided.
"use strict";

const POLL_MS = 1000;
const part = (id) => document.getElementById(id);
const viewer = new Viewer(part("record"), {}, {
  curveIn: part("curve"),
  onCut: (end, line) => decide({ add: [{ what: end ? "last_line" : "first_line", value: String(line) }] }),
});
// `shown` is the server's last answer for what is open, and `neighbours` its place in the list.
const page = { shown: null, revision: null, html: {}, neighbours: [], status: null, scope: "specimen", hasStartedRun: false };

// One request at a time, so that each decision is made on what the one before it left.
let queue = Promise.resolve();
function inTurn(task) {
  return (queue = queue.then(task).catch((error) => complain(error.message)));
}

async function ask(path, body) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(path, post).catch(() => {
    throw new Error("The review has ended. Your decisions are saved; start stressblock review again to go on.");
  });
  const answer = await response.json().catch(() => ({ error: `The server could not answer (${response.status}). Its window may say why.` }));
  if (answer.error) throw new Error(answer.error);
  return answer;
}

function complain(text, whileItLasts = false) {
  Object.assign(part("trouble"), { textContent: text, hidden: !text, whileItLasts });
}

// The server has escaped every name. A part that has not changed keeps its focus and its folds.
function put(id, html, always = false) {
  if (html === page.html[id] && !always) return;
  const wasOpen = part(id).querySelector("details")?.open;
  part(id).innerHTML = page.html[id] = html;
  if (wasOpen) part(id).querySelector("details")?.setAttribute("open", "");
}

async function load(afresh = false) {
  const [series, specimen = ""] = location.hash.slice(1).split("/");
  if (!series) return;
  const old = page.shown ?? {};
  const query = new URLSearchParams({ series, specimen, readings: old.readings_key ?? "", plots: old.plots_key ?? "" });
  const view = await ask(`view?${query}`);
  const isAnother = old.series !== view.series || old.specimen !== view.specimen;
  part("of-series").hidden = Boolean(specimen);
  part("of-specimen").hidden = !specimen;
  for (const [id, html] of Object.entries(view.parts)) put(id, html, afresh);
  document.querySelector(`[name=scope][value=${page.scope}]`)?.click();
  part("record").hidden = part("curve").hidden = !view.readings_key;
  if (isAnother) {
    put("draft", "");
    stopPicking();
    for (const column of part("of-specimen").children) column.scrollTop = 0;
  }
  viewer.units = view.units;
  if (view.plots) await viewer.show(view.plots, view.readings);
  page.shown = { ...view, readings: null, plots: null };
  markInList(isAnother);
}

// An accepted specimen moves down the list, but "next" still means the one that followed it.
function markInList(isAnother) {
  const links = [...part("list").querySelectorAll("a")];
  const current = links.find((link) => link.hash === location.hash);
  links.forEach((link) => link.toggleAttribute("aria-current", link === current));
  const status = current?.dataset.status;
  if (!isAnother && page.status && status !== page.status) return;
  const stops = links.filter((link) => link.matches(".specimen") || link === current);
  const at = stops.indexOf(current);
  page.neighbours = current?.matches(".series") ? [stops.at(-1), stops.find((link) => link !== current)] : [stops.at(at - 1), stops[(at + 1) % stops.length]];
  page.neighbours = page.neighbours.map((link) => link?.hash);
  page.status = status;
  if (isAnother || current?.matches(".series")) current?.scrollIntoView({ block: "nearest" });
}

function step(forward) {
  inTurn(() => {
    const target = page.neighbours[Number(forward)];
    if (target) return go(target);
  });
}

function go(hash) {
  complain("");
  history.replaceState(null, "", hash);
  return load();
}

async function refresh() {
  const query = new URLSearchParams({ series: page.shown?.series ?? "", seen: page.revision ?? "" });
  const state = await ask(`state?${query}`);
  if (part("trouble").whileItLasts) complain("");
  part("activity").textContent = state.waiting ? `Reading the tests: ${state.waiting} to go` : "";
  part("undo").disabled = !state.can_undo;
  showRun(state.run);
  if (state.list === null) return state;
  put("list", state.list);
  // The first to open is the first that needs attention, so it waits until one is known.
  const first = part("list").querySelector("[data-status=rejected], [data-status=warning], [data-doubtful]")
    ?? (state.waiting ? null : part("list").querySelector(".specimen") ?? part("list").querySelector("a"));
  const isListed = [...part("list").querySelectorAll("a")].some((link) => link.hash === location.hash);
  if (!isListed && first) history.replaceState(null, "", first.hash);
  // What is being typed or dragged must not be drawn over.
  if (document.activeElement.matches("[data-reason]")) return state;
  if (isListed || first) await load();
  page.revision = state.revision;
  return state;
}

function poll() {
  inTurn(async () => {
    const state = await refresh().catch((error) => complain(error.message, true));
    setTimeout(poll, state?.waiting ? 30 : POLL_MS);
  });
}

function saving(task) {
  document.body.classList.add("busy");
  return inTurn(async () => {
    complain("");
    await task().catch((error) => complain(error.message));
    await load(true).finally(() => document.body.classList.remove("busy"));
    part("undo").disabled = false;
  });
}

// The checksums are those of what was on the screen at the click, unless this tab has saved since.
function decide({ for_series, ...change }) {
  const { series, specimen, files } = page.shown;
  let { version } = page.shown;
  const saves = decide.saves;
  if (for_series) change.add = change.add.map((wish) => ({ ...wish, for_series }));
  return saving(async () => {
    if (decide.saves !== saves && !change.remove && !change.confirm) version = page.shown.version;
    await ask("decide", { series, specimen, version, files, by: part("by").value, ...change });
    decide.saves = (decide.saves ?? 0) + 1;
  });
}

function undo() {
  saving(async () => {
    const { series, specimen } = await ask("undo", {});
    history.replaceState(null, "", specimen ? `#${series}/${specimen}` : `#${series}`);
  });
}

// Resolves to what was typed, or to nothing.
function question(text) {
  const dialog = part("question");
  dialog.querySelector("span").textContent = text;
  dialog.querySelector("input").value = dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue && dialog.querySelector("input").value.trim())));
}

function pickPart(gauge) {
  Object.assign(part("hint"), { hidden: false, textContent: `Drag across the part of the plots in which ${gauge} is to be left out. Esc cancels.` });
  part("title").scrollIntoView();
  viewer.pick((first, last) => {
    stopPicking();
    const value = `${first} to ${last === viewer.lines.at(-1) ? "end" : last}`;
    decide({ add: [{ what: "gauges_off", channel: gauge, value }] });
  });
}

function stopPicking() {
  part("hint").hidden = true;
  viewer.pick(null);
}

function showRun({ phase, percent, text }) {
  const dialog = part("running");
  if (percent === null) dialog.querySelector("progress").removeAttribute("value");
  else dialog.querySelector("progress").value = percent;
  dialog.querySelector("pre").textContent = text;
  dialog.querySelector("h2").textContent = phase === "failed" ? "The run did not finish" : "Running the workflow";
  part("report").hidden = phase !== "finished";
  if (phase === "running") part("activity").textContent = `Running: ${text}`;
  if (phase === "running" || !page.hasStartedRun) return;
  page.hasStartedRun = false;
  if (phase === "failed") return dialog.open || dialog.showModal();
  if (!dialog.open) return;
  dialog.close();
  location.assign(part("report").href);
}

const CLICKS = {
  "#previous": () => step(false),
  "#next": () => step(true),
  "#undo": undo,
  "#list a": (link) => inTurn(() => go(link.hash)),
  "[data-change]": (button) => decide(JSON.parse(button.dataset.change)),
  "[data-part]": (button) => pickPart(button.dataset.part),
  "[data-line]": (button) => {
    const [row, reach] = [viewer.rowOf(Number(button.dataset.line)), Math.max(20, viewer.lines.length >> 6)];
    viewer.zoom(row - reach, row + reach);
  },
  "#exclude": async () => {
    const reason = await question("Why is it excluded? This goes into the report.");
    if (reason) decide({ add: [{ what: "exclude", reason }] });
  },
  "#make-draft": () => inTurn(async () => {
    put("draft", (await ask("draft", { series: page.shown.series })).draft);
    await load();
  }),
  "#run": () => inTurn(async () => {
    const { run } = await ask("run", {});
    page.hasStartedRun = true;
    part("running").showModal();
    showRun(run);
  }),
};

const CHANGES = {
  "#by": (input) => localStorage.setItem("by", input.value),
  "[name=scope]": (radio) => (page.scope = radio.value),
  "[data-reason]": (input) => decide({ reasons: { [input.dataset.reason]: input.value } }),
  "#failure": (select) => decide(select.value ? { add: [{ what: "failure", value: select.value }] } : JSON.parse(select.dataset.automatic)),
  "[data-what]": async (select) => {
    const { channel } = select.closest("tr").dataset;
    const value = select.value === "?" ? await question(`The unit of ${channel}, or its scale, such as 50 kN/V:`) : select.value;
    if (value) decide({ add: [{ what: select.dataset.what, channel, value }], for_series: page.scope === "series" });
    else select.selectedIndex = 0;
  },
};

for (const [type, handlers] of [["click", CLICKS], ["change", CHANGES]]) {
  document.addEventListener(type, (event) => {
    const selector = Object.keys(handlers).find((one) => event.target.closest(one));
    if (!selector) return;
    if (type === "click") event.preventDefault();
    handlers[selector](event.target.closest(selector));
  });
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") return stopPicking();
  if (event.target.matches("input:not([type=radio]), textarea, select") || document.querySelector("dialog[open]")) return;
  const key = event.key.toLowerCase();
  if (event.ctrlKey || event.metaKey) return key === "z" && undo();
  if (key === "n" || key === "p") step(key === "n");
});

addEventListener("hashchange", () => inTurn(() => load()));
part("by").value = localStorage.getItem("by") ?? part("by").value;
poll();
