// The journal's entries in words.

import { html, table } from "./dom.js";
import { axles, fault, moment, number, passage, remedy, result, say, word } from "./words.js";

const list = (names) => (names?.length ? ` (${names.join(", ")})` : "");

function reset(it) {
  const origin = it.origin === "command_line" ? word("sources", it.origin) : word("sources", it.source);
  const who = it.origin === "panel" && it.operator ? ` (${it.operator})` : "";
  return `${it.section}: ${word("kinds", it.reset)}, ${origin}${who}. ${result(it.result)}`;
}

const WORDS = {
  start: (it) => word("starts", it.cause),
  state: (it) => `${it.section}: ${word("states", it.state)}`,
  fault: (it) => fault({ ...it, name: it.fault }),
  fault_gone: (it) => say("fault_gone", it) + list(it.subjects),
  reset,
  passage: (it) => `${it.point}: ${passage(it.axles, it.direction, it.speed_kmh)}`,
  lone_pulse: (it) => say("lone_pulse", it),
  crossing: (it) => word("crossing", it.open ? "open" : "closed"),
  doubt: (it) => say("doubt_event", { ...it, pattern: word("patterns", it.pattern), axles: axles(it.axles) }),
  doubt_lifted: (it) => say("doubt_lifted", { ...it, proof: word("proofs", it.proof) }) + list(it.points),
  shape: (it) => say("shape_event", { ...it, ratio: number(it.pulse_ratio_permille / 10) }),
  gap: (it) => say(it.missing === null ? "gap_at_restart" : "gap", it),
  contact: (it) => (it.problem ? word("problems", it.problem) : say("contact_again")),
  alarm: (it) => `${say(`alarm_${it.action}`, it)} ${fault(it)}`,
  office: (it) => say(`office_${it.action}`),
  road: (it) => `${say("crossing_named")}: ${word("phases", it.state)}`,
  indicator: (it) => `${say("indicator")}: ${word("indicators", it.indicator)}`,
  demand: ({ demands }) =>
    demands.length
      ? `${say("closed_by")}: ${demands.map((each) => word("demands", each)).join(", ")}`
      : say("no_demand"),
  key: () => say("key_event"),
};

export function eventText({ kind, details }) {
  if (Object.hasOwn(WORDS, kind)) return WORDS[kind](details);
  return `${word("events", kind)}: ${Object.entries(details)
    .map((pair) => pair.join(" "))
    .join(", ")}`;
}

const heads = (...keys) => keys.map((key) => say(key));

const toPlayback = (ms) =>
  html("a", { href: `#playback?at=${ms}`, class: "moment", title: say("playback") }, moment(ms));

export function eventTable(entries) {
  const rows = entries.map((it) => {
    const cells = [toPlayback(it.time_ms), it.evaluator, it.channel, eventText(it)];
    return Object.assign(cells, { mark: `is-${it.kind}` });
  });
  return rows.length ? table(heads("time", "evaluator", "channel", "event"), rows) : say("no_entries");
}

export function attemptTable(entries) {
  const operator = (name) => (name === "(command line)" ? say("command_line") : name);
  const rows = entries.map((it) => [
    it.id,
    toPlayback(it.time_ms),
    `${it.evaluator}, ${it.section}`,
    word("kinds", it.kind),
    [it.operator, it.second_operator].filter(Boolean).map(operator).join(" + "),
    it.reason,
    html("span", {}, result(it.result), html("span", { class: "hint" }, remedy(it.result))),
  ]);
  const names = heads("number", "time", "section", "kind", "operator", "reason", "result");
  return rows.length ? table(names, rows) : say("no_entries");
}
