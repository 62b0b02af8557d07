import { byId, clock, fillList, setText, span } from "./dom.js";
import { axisFor, reading } from "./numbers.js";
import uPlot from "./uPlot.esm.js";

const REFRESH_MILLIS = 250;
const SHORTEST_SECONDS = 20;
const LIVE_MILLIS = 5000;
const RENEWAL_MILLIS = 60000;
const LONGEST_IN_LARGE_TYPE = 12;
const HEIGHT = 150;

const colour = (name) => () => getComputedStyle(document.documentElement).getPropertyValue(name);

// Times are seconds on the launcher's steady clock, which `offset` turns into UTC.
let [run, after, offset, now, first] = [null, "", 0, 0, Infinity];
let [history, renewed] = [new Map(), 0];

function chart(row, holder) {
  const axis = { stroke: colour("--dim"), grid: { stroke: colour("--rule"), width: 1 }, ticks: { show: false }, font: "11px system-ui, sans-serif" };
  return new uPlot({
    width: holder.clientWidth, height: HEIGHT, legend: { show: false }, padding: [8, 24, 0, 0],
    cursor: { y: false, drag: { x: false, y: false } },
    scales: { x: { time: false, range: () => [Math.min(first, now - SHORTEST_SECONDS), now] }, y: { range: () => [-0.08, 1.08] } },
    axes: [
      { ...axis, size: 24, space: 80, incrs: [1, 2, 5, 10, 20, 30, 60, 120, 300], values: (_, times) => times.map((time) => clock(time * 1000 + offset)) },
      { ...axis, size: (_, labels) => 14 + 7 * Math.max(3, ...(labels ?? []).map((label) => label.length)), splits: () => row.ticks.map(([share]) => share), values: () => row.ticks.map(([, label]) => label) },
    ],
    series: [{}, { stroke: colour("--accent"), width: 1.75, points: { size: 4, fill: colour("--accent"), filter: (plot, series, isSparse) => (isSparse ? null : lonePoints(plot)) } }],
    hooks: { setCursor: [() => showPointed(row)] },
  }, [[], []], holder);
}

/** The points of each stretch between two breaks that is too short to show as a line. */
function lonePoints(plot) {
  const [times, values] = plot.data;
  const lone = [];
  for (let start = 0, end = 0; start < values.length; start = ++end) {
    while (values[end] != null) end++;
    if (end > start && plot.valToPos(times[end - 1], "x") - plot.valToPos(times[start], "x") < 3) {
      for (let i = start; i < end; i++) lone.push(i);
    }
  }
  return lone;
}

/** It has a place of its own, so that it never passes for the live value. */
function showPointed(row) {
  const index = row.chart?.cursor.idx;
  const [times, values] = row.points;
  const isPointed = index != null && values[index] != null;
  setText(row.querySelector(".pointed"), isPointed ? `was ${values[index]} at ${clock(times[index] * 1000 + offset)}` : "");
}

function append([times, values], points) {
  for (let i = 0; i < points.length; i += 2) {
    // The chart needs times that rise.
    times.push(Math.max(points[i] / 1000, (times.at(-1) ?? -1) + 1e-6));
    values.push(points[i + 1]);
  }
}

function absorb(answer) {
  const known = after === "" ? new Map() : history;
  [after, offset, now, first] = [answer.now, answer.clock - answer.now, answer.now / 1000, Infinity];
  history = new Map(answer.plots.map(({ address, series }) => [address, new Map(series.map(({ field, points }) => {
    const columns = known.get(address)?.get(field) ?? [[], []];
    append(columns, points);
    const old = columns[0].findLastIndex((time) => time < now - answer.window / 1000) + 1;
    for (const column of columns) column.splice(0, old);
    first = Math.min(first, columns[0][0] ?? Infinity);
    return [field, columns];
  }))]));
}

function showField(part, { field, value, at, lapse, silent, lowest, highest }, row) {
  const age = now * 1000 - at;
  row.classList.toggle("old", silent || lapse !== null);
  // For good, or the page would jump with each value.
  if (reading(value).length > LONGEST_IN_LARGE_TYPE) row.classList.add("long");
  setText(part("h4"), field);
  setText(part(".value"), reading(value));
  setText(part(".when"), lapse !== null ? `now ${lapse}; ${span(age)} ago:` : age >= LIVE_MILLIS ? `${span(age)} ago:` : "");
  setText(part(".lowest"), reading(lowest));
  setText(part(".highest"), reading(highest));
  showPointed(row);
}

function draw(row) {
  const holder = row.querySelector(".chart");
  const { top, bottom } = holder.getBoundingClientRect();
  if (row.chart && (bottom < 0 || top > innerHeight)) return;
  const { share, ticks } = axisFor(row.points[1]);
  row.ticks = ticks;
  row.chart ??= chart(row, holder);
  if (row.chart.width !== holder.clientWidth) row.chart.setSize({ width: holder.clientWidth, height: HEIGHT });
  row.chart.setData([row.points[0], row.points[1].map((value) => (value === null ? null : share(value)))]);
}

function show(answer) {
  const before = [...document.querySelectorAll(".field")];
  byId("plots").hidden = !answer.plots.length;
  fillList(byId("plots"), "plot", answer.plots, (plot) => plot.address, (part, { address, latest, at, silent, notes, series }) => {
    setText(part(".address"), address);
    setText(part(".latest"), latest ?? "No message has come yet.");
    setText(part(".silence"), silent ? `silent for ${span(answer.now - at)}` : "");
    setText(part("time"), latest === null ? "" : `latest at ${clock(at + offset)} UTC`);
    setText(part(".notes"), notes.join("\n"));
    fillList(part(".fields"), "field", series, ({ field }) => field, (fieldPart, field, row) => {
      row.points = history.get(address).get(field.field);
      showField(fieldPart, field, row);
    });
  });
  for (const row of before) if (!row.isConnected) row.chart?.destroy();
  for (const row of document.querySelectorAll(".field")) draw(row);
}

export async function refreshPlots(ask) {
  // Only the launcher thins the points, so from time to time the page takes them all anew.
  if (performance.now() - renewed > RENEWAL_MILLIS) [after, renewed] = ["", performance.now()];
  const answer = await ask(`page/plots?${after}`);
  setTimeout(refreshPlots, answer?.plots.length && !document.hidden ? REFRESH_MILLIS : 4 * REFRESH_MILLIS, ask);
  if (!answer) return;
  const restarted = run !== answer.run && after !== "";
  run = answer.run;
  if (restarted) {
    after = "";
  } else {
    absorb(answer);
    show(answer);
  }
}
