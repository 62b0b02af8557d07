// Names and errors come from users, so they reach the page as text only.

export const byId = (id) => document.getElementById(id);

const REORDERING = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;

/** Leaves unchanged text alone, so that a selection outlives the refresh. */
export function setText(element, text) {
  const plain = String(text).replace(REORDERING, (c) => "\\u" + c.charCodeAt(0).toString(16).padStart(4, "0"));
  if (element.textContent !== plain) element.textContent = plain;
}

/** Makes the list hold a copy of the template for each item, and keeps the rows that it has. */
export function fillList(list, template, items, keyOf, update) {
  const keys = new Set(items.map(keyOf));
  const rows = new Map([...list.children].map((row) => [row.dataset.key, row]));
  for (const [key, row] of rows) if (!keys.has(key)) row.remove();
  let next = list.firstElementChild;
  for (const item of items) {
    const row = rows.get(keyOf(item)) ?? byId(template).content.firstElementChild.cloneNode(true);
    row.dataset.key = keyOf(item);
    if (row === next) next = row.nextElementSibling;
    else list.insertBefore(row, next);
    update((selector) => row.querySelector(selector), item, row);
  }
}

const exact = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export const number = (value) => (value < 1e5 ? exact : compact).format(value < 10 ? value : Math.round(value));

export const clock = (millis) => new Date(millis).toISOString().slice(11, 19);

export function span(millis) {
  const seconds = Math.max(0, Math.floor(millis / 1000));
  const [d, h, m] = [seconds / 86400, (seconds / 3600) % 24, (seconds / 60) % 60].map(Math.floor);
  if (d) return `${d} d ${h} h`;
  if (h) return `${h} h ${m} min`;
  return m ? `${m} min ${seconds % 60} s` : `${seconds} s`;
}

/** The colour and the shape of a state. */
export const tone = (state) => ({ running: "good", backoff: "bad", failed: "bad", stopped: "idle" })[state] ?? "busy";
