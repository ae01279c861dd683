// The journal's two books, a page at a time.

import { ask } from "./api.js";
import { byId, html, setChildren, table } from "./dom.js";
import { fault, moment, passage, result, say, word } from "./words.js";

const TOPICS = ["faults", "resets", "traffic"];
const FOLLOW_EVERY_MS = 1500;
const EVENTS = {
  start: (it) => word("starts", it.cause),
  state: (it) => `${it.section}: ${word("states", it.state)}`,
  fault: (it) => fault(it.code, it.fault, it.subjects),
  fault_gone: (it) => say("fault_gone", { code: it.code }) + it.subjects.map((s) => ` (${s})`).join(""),
  reset: (it) =>
    `${it.section}: ${word("kinds", it.reset)}, ${word("sources", it.source)}. ${result(it.result)}`,
  passage: (it) => `${it.point}: ${passage(it.axles, it.direction, it.speed_kmh)}`,
  lone_pulse: (it) => say("lone_pulse", it),
  crossing: (it) => word("crossing", it.open ? "open" : "closed"),
  gap: (it) => say(it.missing === null ? "gap_at_restart" : "gap", it),
  contact: (it) => (it.problem ? word("problems", it.problem) : say("contact_again")),
};

export const page = (book, query) => ask(`/api/journal/${book}?${new URLSearchParams(query)}`);

const heads = (...keys) => keys.map((key) => say(key));

export function eventTable(entries) {
  const rows = entries.map((it) => {
    const cells = [moment(it.time_ms), it.evaluator, it.channel, EVENTS[it.kind](it.details)];
    return Object.assign(cells, { mark: it.kind });
  });
  return table(heads("time", "evaluator", "channel", "event"), rows);
}

function attemptTable(entries) {
  const rows = entries.map((it) => [
    it.id,
    moment(it.time_ms),
    `${it.evaluator}, ${it.section}`,
    word("kinds", it.kind),
    [it.operator, it.second_operator].filter(Boolean).join(" + "),
    it.reason,
    result(it.result),
  ]);
  return table(heads("number", "time", "section", "kind", "operator", "reason", "result"), rows);
}

export function journalView(plan) {
  const [evaluator, topic] = [byId("journal-evaluator"), byId("journal-topic")];
  const option = (value, text) => html("option", { value }, text);
  evaluator.replaceChildren(option("", say("all")), ...plan.evaluators.map((e) => option(e.name, e.name)));
  topic.replaceChildren(option("", say("all")), ...TOPICS.map((t) => option(t, word("topics", t))));
  let book, before, older, due, latest;

  async function load(from) {
    const filters = { evaluator: evaluator.value, topic: topic.value };
    const asked = (latest = page(book, { ...filters, before: (before = from) }));
    due = performance.now() + FOLLOW_EVERY_MS;
    byId("journal-topics").hidden = book !== "events";
    byId("journal-csv").href = `/api/journal/${book}.csv?${new URLSearchParams(filters)}`;
    try {
      const answer = await asked;
      if (asked !== latest) return;
      older = answer.older;
      byId("journal-older").disabled = !older;
      setChildren(byId("journal-table"), (book === "events" ? eventTable : attemptTable)(answer.entries));
    } catch (error) {
      setChildren(byId("journal-table"), word("errors", error.message));
    }
  }
  evaluator.onchange = topic.onchange = byId("journal-newest").onclick = () => load("");
  byId("journal-older").onclick = () => load(older);

  // The newest page follows the journal, and an older one stands still.
  return function show(chosen) {
    if (chosen === book && (before || performance.now() < due)) return;
    book = chosen;
    load("");
  };
}
