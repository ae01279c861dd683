// The chosen language. English takes its faults and reset results from the firmware's catalogue.

import { ask } from "./api.js";

const SIGNS = { clear: "✓", occupied: "■", disturbed: "▲", awaiting_sweep: "◆", unknown: "?" };
let book = {};

export async function speak(language, english) {
  const own = await ask(`/panel/${language}.json`);
  book = { faults: english.faults, ...own, results: { ...english.results, ...own.results } };
  document.documentElement.lang = language;
  for (const node of document.querySelectorAll("[data-text]")) {
    node.textContent = say(node.dataset.text);
  }
}

export const word = (group, key) => book[group][key] ?? key;

export const say = (key, values = {}) =>
  word("panel", key).replace(/\{(\w+)\}/g, (_, name) => values[name]);

export const state = (name) => `${SIGNS[name]} ${word("states", name)}`;

export const axles = (count) => say(count === 1 ? "one_axle" : "axles", { count });

export function fault(code, name, subjects) {
  const where = subjects.length ? ` (${subjects.join(", ")})` : "";
  return say("fault_words", { code, where, cause: word("faults", name).cause });
}

export function passage(count, direction, speed) {
  const parts = [axles(count), word("directions", direction), ...(speed ? [`${speed} km/h`] : [])];
  return parts.join(", ");
}

// A result that is no verdict of the evaluator's speaks for itself.
export const result = (name) =>
  book.outcomes[name] ?? say("refused", { why: word("results", name) });

export const moment = (ms) =>
  new Date(ms).toLocaleString(document.documentElement.lang === "hu" ? "hu" : "en-GB");
