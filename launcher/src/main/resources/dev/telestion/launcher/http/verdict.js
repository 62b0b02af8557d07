import { byId, fillList, setText, span } from "./dom.js";

const BLOCKED_SECONDS = 2;

/** Why a member does not do its work. A task between its runs and a manual member at rest are as they should be. */
function troubleOf(service, station) {
  if (service.problem) return service.problem.startsWith(service.name) ? service.problem : `${service.name}: ${service.problem}`;
  if (service.state !== "stopped" || service.manual || station.state === "stopping") return null;
  if (station.dismissed.includes(service.name)) return `${service.name} was stopped by the operator`;
  return service.task || station.reloading ? null : `${service.name} has ended by itself`;
}

function summaryOf(station, troubles) {
  const steady = station.services.filter((service) => service.state !== "stopped" || !(service.task || service.manual));
  const running = steady.filter((service) => service.state === "running").length;
  const tally = `${running} of ${steady.length} running`;
  if (station.blockedSeconds >= BLOCKED_SECONDS) return ["bad", `An event loop is blocked (${span(station.blockedSeconds * 1000)})`];
  if (station.state === "stopping") return ["busy", "Stopping"];
  if (troubles.length) {
    const isGrave = troubles.some(({ service }) => service.problemKind === "down" && !service.optional);
    return [isGrave ? "bad" : "busy", `${troubles.length} of ${station.services.length} not working`];
  }
  if (station.reloading) return ["busy", `Reloading, ${tally}`];
  if (station.state === "starting") return ["busy", `Starting, ${tally}`];
  if (steady.some((service) => service.release === "fallback")) return ["busy", `${tally}, on an earlier release`];
  if (running < steady.length) return [station.ready ? "good" : "busy", tally];
  return ["good", steady.length > 1 ? `All ${steady.length} services running` : steady.length ? "Running" : "Waiting"];
}

function goTo(name) {
  const row = [...byId("services").children].find((child) => child.dataset.key === name);
  row.style.scrollMarginTop = `${byId("top").offsetHeight + 8}px`;
  row.scrollIntoView();
}

function show([colour, summary], troubles, name) {
  byId("verdict").dataset.tone = colour;
  setText(byId("summary"), summary);
  fillList(byId("troubles"), "trouble", troubles, ({ service }) => service.name, (part, { service, text }) => {
    setText(part("button"), text);
    part("button").onclick = () => goTo(service.name);
  });
  document.title = `${troubles.map(({ text }) => text).join("; ") || summary} · ${name}`;
}

export function showVerdict(station) {
  const troubles = station.services.map((service) => ({ service, text: troubleOf(service, station) })).filter(({ text }) => text);
  show(summaryOf(station, troubles), troubles, station.name);
}

export const showNoAnswer = (station) => show(["bad", "No answer"], [], station?.name ?? "Telestion");
