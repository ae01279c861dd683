// The chosen language. The office sends the words of the firmware's tables, and its own findings in
// English, which also stand in where a translation is missing.

import { ask } from "./api.js";

export const SIGNS = { clear: "✓", occupied: "■", disturbed: "▲", awaiting_sweep: "◆", unknown: "?" };
const LAMP_FAULTS = ["red1_out", "red2_out", "white_out"]; // only their units tell them apart
let book = {};
let original = {};

export async function speak(language, sent) {
  const files = language === "en" ? ["en"] : [language, `${language}.faults`];
  const own = Object.assign({}, ...(await Promise.all(files.map((file) => ask(`/panel/${file}.json`)))));
  original = sent.en;
  book = { ...own };
  for (const group of Object.keys(original)) {
    book[group] = { ...original[group], ...sent[language][group], ...own[group] };
  }
  document.documentElement.lang = language;
  for (const node of document.querySelectorAll("[data-text]")) {
    node.textContent = say(node.dataset.text);
  }
}

export const knows = (group, key) => Object.hasOwn(book[group], key);

export const word = (group, key) => (knows(group, key) ? book[group][key] : key);

export const fill = (text, values) => text.replace(/\{(\w+)\}/g, (_, name) => values[name]);

export const say = (key, values = {}) => fill(word("panel", key), values);

export const state = (name) => `${SIGNS[name]} ${word("states", name)}`;

export const axles = (count) => say(count === 1 ? "one_axle" : "axles", { count });

export const sentence = (text) => text[0].toUpperCase() + text.slice(1);

// Advice to sweep never goes without what a sweep cannot prove.
const advice = (text, english) =>
  /sweep|preparatory/i.test(english) ? `${text} ${say("sweep_limits")}` : text;

// The unit, cause and remedy of a board's fault, or with no code, of the office's own finding.
export function explained({ code, name }) {
  const group = code && knows("faults", name) ? "faults" : knows("findings", name) ? "findings" : "faults";
  if (!knows(group, name)) return { unit: "", cause: name, remedy: "" };
  const words = book[group][name];
  return { ...words, remedy: advice(words.remedy, original[group][name]?.remedy) };
}

export function fault({ code, name, subjects }) {
  const where = subjects.length ? ` (${subjects.join(", ")})` : "";
  const { unit, cause } = explained({ code, name });
  const part = LAMP_FAULTS.includes(name) ? `, ${unit}` : "";
  return code ? say("fault_words", { code, where: where + part, cause }) : sentence(cause) + where;
}

export function passage(count, direction, speed) {
  const parts = [axles(count), word("directions", direction), ...(speed ? [`${speed} km/h`] : [])];
  return parts.join(", ");
}

// A result that is no verdict of the evaluator's speaks for itself.
export const result = (name) =>
  knows("outcomes", name) ? word("outcomes", name) : say("refused", { why: word("results", name) });

export const remedy = (refusal) =>
  knows("remedies", refusal) ? advice(word("remedies", refusal), original.remedies[refusal]) : "";

const locale = () => (document.documentElement.lang === "hu" ? "hu" : "en-GB");

export const moment = (ms) => new Date(ms).toLocaleString(locale());

export const dated = (ms, parts) => new Date(ms).toLocaleString(locale(), parts);

export const number = (value) => value.toLocaleString(locale(), { maximumFractionDigits: 1 });
