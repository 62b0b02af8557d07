import { byId, clock, fillList, number, setText, span, tone } from "./dom.js";
import { drawGraph } from "./graph.js";
import { refreshPlots } from "./plots.js";
import { drawRates } from "./rates.js";
import { showNoAnswer, showVerdict } from "./verdict.js";

const REFRESH_MILLIS = 1000;
const PATIENCE_MILLIS = 4000;

let latest = null;
let latestAt = performance.now();

function showService(part, service, row) {
  row.dataset.tone = service.problem ? (service.problemKind === "down" ? "bad" : "busy") : tone(service.state);
  part(".out").hidden = !service.problem;
  setText(part(".outage"), service.problem ?? "");
  setText(part(".name"), service.name);
  setText(part(".identifier"), service.identifier);
  setText(part(".mark"), service.state);
  setText(part(".age"), `for ${span(latest.now - Date.parse(service.since))}`);
  for (const count of ["restarts", "errors", "drops"]) {
    setText(part(`.${count}`), number(service[count]));
    part(`.${count}`).classList.toggle("raised", service[count] > 0);
  }
  setText(part(".version"), service.version ?? "");
  part(".version").hidden = !service.version;
  part(".optional").hidden = !service.optional;
  part(".archive").hidden = !service.sha256;
  setText(part(".sha256"), service.sha256 ?? "");
  setText(part(".signer"), service.signer ?? "no signature was checked");
  setText(part(".release"), service.release ?? "");
  part(".held").hidden = !service.releaseNote;
  setText(part(".release-note"), service.releaseNote ?? "");
  part(".last").hidden = !service.lastError;
  setText(part(".last-error"), service.lastError ?? "");
}

function showEvent(part, event, row) {
  const day = (millis) => new Date(millis).toISOString().slice(0, 10);
  row.dataset.level = event.level;
  setText(part("time"), (day(event.time) === day(latest.now) ? "" : `${day(event.time)} `) + clock(event.time));
  setText(part("b"), event.service);
  setText(part("span"), event.text);
}

function show(station) {
  setText(byId("name"), station.name);
  setText(byId("about"), `Telestion ${station.version} · up ${span(station.now - station.started)}`);
  setText(byId("clock"), `${clock(station.now)} UTC`);
  showVerdict(station);
  fillList(byId("services"), "service", station.services, (service) => service.name, showService);
  fillList(byId("events"), "event", station.events, (event) => `${station.started}/${event.id}`, showEvent);
  drawRates(byId("rates"), station.traffic, station.samples);
  drawGraph(byId("graph"), station.services);
}

function showSilence() {
  const since = latest ? ` What you see is from ${clock(latest.now)} UTC, ${span(performance.now() - latestAt)} ago.` : "";
  setText(byId("alarm"), `The launcher is not answering.${since}`);
  showNoAnswer(latest);
}

async function ask(path) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MILLIS);
  try {
    const reply = await fetch(path, { signal: abort.signal });
    return reply.ok ? await reply.json() : null;
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
  }
}

async function refresh() {
  const began = performance.now();
  const station = await ask("page/data");
  setTimeout(refresh, REFRESH_MILLIS - (performance.now() - began));
  byId("alarm").hidden = station !== null;
  document.body.classList.toggle("stale", station === null);
  if (station) {
    [latest, latestAt] = [station, performance.now()];
    show(station);
  } else {
    showSilence();
  }
}

refresh();
refreshPlots(ask);
