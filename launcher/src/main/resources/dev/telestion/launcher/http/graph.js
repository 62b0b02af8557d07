import { tone } from "./dom.js";

const HEIGHT = 30;
const GAP = 22;
const ROW = 64;
const LETTER = 7.9;
const PADDING = 38;

let drawn = "";

function shape(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

/** Each service lies one layer below the lowest of those that it starts after. */
function layersOf(nodes) {
  const depthOf = (node) => (node.depth ??= 1 + Math.max(-1, ...node.after.map((name) => depthOf(nodes.get(name)))));
  const layers = [];
  for (const node of nodes.values()) (layers[depthOf(node)] ??= []).push(node);
  return layers;
}

/** Centres each layer, wraps it at the width, and keeps nodes near what they follow. Gives the rows. */
function place(nodes, width) {
  const pull = (node) => node.after.reduce((sum, name) => sum + nodes.get(name).x / node.after.length, 0);
  const widthOf = (row) => row.reduce((sum, node) => sum + node.width + GAP, -GAP);
  const placed = [];
  for (const layer of layersOf(nodes)) {
    const rows = [[]];
    for (const node of layer.sort((a, b) => pull(a) - pull(b))) {
      if (rows.at(-1).length && widthOf([...rows.at(-1), node]) > width) rows.push([]);
      rows.at(-1).push(node);
    }
    for (const row of rows) {
      let left = (width - widthOf(row)) / 2;
      for (const node of row) {
        Object.assign(node, { x: left + node.width / 2, y: 1 + placed.length * ROW, row: placed.length });
        left += node.width + GAP;
      }
      placed.push(row);
    }
  }
  return placed;
}

/** It passes each row on its way through the nearest gap, so that it touches no other node. */
function arrow(from, to, rows) {
  const inset = (node, towards) => node.x + Math.max(-1, Math.min(1, (towards - node.x) / 150)) * (node.width / 2 - 10);
  const passed = rows.slice(from.row + 1, to.row).map((row) => {
    const straight = from.x + ((to.x - from.x) * (row[0].row - from.row)) / (to.row - from.row);
    const gaps = [row[0].x - (row[0].width + GAP) / 2, ...row.map((node) => node.x + (node.width + GAP) / 2)];
    return { x: gaps.reduce((a, b) => (Math.abs(a - straight) < Math.abs(b - straight) ? a : b)), y: row[0].y };
  });
  const [end, tip] = [inset(to, (passed.at(-1) ?? from).x), to.y - 1];
  let [x, y] = [inset(from, (passed[0] ?? to).x), from.y + HEIGHT];
  let path = `M${x} ${y}`;
  const curveTo = (nextX, nextY) => `C${x} ${(y + nextY) / 2} ${nextX} ${(y + nextY) / 2} ${nextX} ${nextY}`;
  for (const gap of passed) {
    path += `${curveTo(gap.x, gap.y)}v${HEIGHT}`;
    [x, y] = [gap.x, gap.y + HEIGHT];
  }
  return shape("g", { class: "edge" },
    shape("path", { d: path + curveTo(end, tip - 6) }),
    shape("polygon", { points: `${end - 4},${tip - 7} ${end + 4},${tip - 7} ${end},${tip}` }));
}

function box(node) {
  return shape("g", { class: "node", "data-tone": tone(node.state), transform: `translate(${node.x - node.width / 2} ${node.y})` },
    shape("title", {}, `${node.name}: ${node.state}`),
    shape("rect", { width: node.width, height: HEIGHT, rx: 7 }),
    shape("circle", { cx: 15, cy: HEIGHT / 2, r: 4 }),
    shape("text", { x: 26, y: HEIGHT / 2 + 4.5 }, node.label));
}

export function drawGraph(svg, services) {
  const width = svg.clientWidth;
  const wanted = JSON.stringify([width, services.map(({ name, state, after }) => [name, state, after])]);
  if (wanted === drawn) return;
  drawn = wanted;
  const names = new Set(services.map((service) => service.name));
  const nodes = new Map(services.map(({ name, state, after }) => {
    const letters = [...name];
    const label = letters.length > 26 ? `${letters.slice(0, 12).join("")}…${letters.slice(-13).join("")}` : name;
    return [name, { name, state, label, after: after.filter((other) => names.has(other)), width: label.length * LETTER + PADDING }];
  }));
  const rows = place(nodes, width);
  svg.setAttribute("height", (rows.length - 1) * ROW + HEIGHT + 2);
  svg.replaceChildren();
  for (const node of nodes.values()) svg.append(...node.after.map((name) => arrow(nodes.get(name), node, rows)));
  for (const node of nodes.values()) svg.append(box(node));
}
