import { byId, clock, fillList, setText, span } from "./dom.js";
import uPlot from "./uPlot.esm.js";

const REFRESH_MILLIS = 250;
const SHORTEST_SECONDS = 20;
const GAP_SECONDS = 5;
const MOST_FIELDS = 32;
const HEIGHT = 150;

const reading = new Intl.NumberFormat("en", { maximumSignificantDigits: 7 });
const tick = new Intl.NumberFormat("en", { maximumSignificantDigits: 7, useGrouping: false });
const colour = (name) => () => getComputedStyle(document.documentElement).getPropertyValue(name);

// Times are seconds on the launcher's steady clock, which `offset` turns into UTC.
let [run, after, offset, now, first] = [null, "", 0, 0, Infinity];
let history = new Map();

function chart(row, holder) {
  const axis = { stroke: colour("--dim"), grid: { stroke: colour("--rule"), width: 1 }, ticks: { show: false }, font: "11px system-ui, sans-serif" };
  return new uPlot({
    width: holder.clientWidth, height: HEIGHT, legend: { show: false }, padding: [8, 24, 0, 0],
    cursor: { y: false, drag: { x: false, y: false } },
    scales: { x: { time: false, range: () => [Math.min(first, now - SHORTEST_SECONDS), now] } },
    axes: [
      { ...axis, size: 24, space: 80, incrs: [1, 2, 5, 10, 20, 30, 60, 120, 300], values: (_, times) => times.map((time) => clock(time * 1000 + offset)) },
      { ...axis, size: (_, labels) => 14 + 7 * Math.max(3, ...(labels ?? []).map((label) => label.length)), space: 26, values: (_, values) => values.map(tick.format) },
    ],
    series: [{}, { stroke: colour("--accent"), width: 1.75, points: { size: 4, fill: colour("--accent") } }],
    hooks: { setCursor: [() => showValue(row)] },
  }, [[], []], holder);
}

/** The value under the pointer, or else the latest. */
function showValue(row) {
  const index = row.chart?.cursor.idx;
  const [times, values] = row.points;
  const pointed = index != null && values[index] != null;
  setText(row.querySelector(".value"), reading.format(pointed ? values[index] : values.at(-1)));
  setText(row.querySelector(".when"), pointed ? `at ${clock(times[index] * 1000 + offset)}` : "");
}

/** A pause that is long for this stream breaks the line, so that silence does not pass for data. */
function append([times, values], points) {
  for (let i = 0; i < points.length; i += 2) {
    const time = points[i] / 1000;
    const usual = times.length > 1 ? times.at(-1) - times.at(-2) : Infinity;
    if (time - times.at(-1) > Math.max(GAP_SECONDS, 5 * usual)) {
      times.push(time - 0.001);
      values.push(null);
    }
    if (!(time <= times.at(-1))) {
      times.push(time);
      values.push(points[i + 1]);
    }
  }
}

function absorb(answer) {
  [after, offset, now, first] = [Math.max(0, answer.now - 1), answer.clock - answer.now, answer.now / 1000, Infinity];
  history = new Map(answer.plots.map(({ address, series }) => {
    const fields = history.get(address) ?? new Map();
    for (const { field, points } of series) {
      if (!fields.has(field) && fields.size < MOST_FIELDS) fields.set(field, [[], []]);
      if (fields.has(field)) append(fields.get(field), points);
    }
    for (const [field, points] of fields) {
      const old = points[0].findLastIndex((time) => time < now - answer.window / 1000) + 1;
      for (const column of points) column.splice(0, old);
      if (points[0].length) first = Math.min(first, points[0][0]);
      else fields.delete(field);
    }
    return [address, fields];
  }));
}

function showField(part, [field, points], row) {
  row.points = points;
  setText(part("h4"), field);
  showValue(row);
}

function draw(row) {
  const holder = row.querySelector(".chart");
  const { top, bottom } = holder.getBoundingClientRect();
  if (row.chart && (bottom < 0 || top > innerHeight)) return;
  row.chart ??= chart(row, holder);
  if (row.chart.width !== holder.clientWidth) row.chart.setSize({ width: holder.clientWidth, height: HEIGHT });
  row.chart.setData(row.points);
}

function show(answer) {
  const before = [...document.querySelectorAll(".field")];
  byId("plots").hidden = !answer.plots.length;
  fillList(byId("plots"), "plot", answer.plots, (plot) => plot.address, (part, { address, latest, at }) => {
    const silence = answer.now - at;
    setText(part(".address"), address);
    setText(part(".latest"), latest ?? "No message has come yet.");
    setText(part(".silence"), latest !== null && silence >= GAP_SECONDS * 1000 ? `silent for ${span(silence)}` : "");
    setText(part("time"), latest === null ? "" : `latest at ${clock(at + offset)} UTC`);
    fillList(part(".fields"), "field", [...history.get(address)], ([field]) => field, showField);
  });
  for (const row of before) if (!row.isConnected) row.chart?.destroy();
  for (const row of document.querySelectorAll(".field")) draw(row);
}

export async function refreshPlots(ask) {
  const answer = await ask(`page/plots?${after}`);
  setTimeout(refreshPlots, answer?.plots.length && !document.hidden ? REFRESH_MILLIS : 4 * REFRESH_MILLIS, ask);
  if (!answer) return;
  const restarted = run !== null && run !== answer.run;
  run = answer.run;
  if (restarted) {
    [after, history] = ["", new Map()];
  } else {
    absorb(answer);
    show(answer);
  }
}
