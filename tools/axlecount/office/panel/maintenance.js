// The maintainer's card of one evaluator: what has failed, what to do, and what came before.

import { html, setChildren, table } from "./dom.js";
import { eventTable, page } from "./journal.js";
import { fault, passage, say, word } from "./words.js";

const HISTORY = 8;
const HISTORY_EVERY_MS = 2000;
const CYCLE_US = 10000;

function faultRows(letter, channel) {
  if (channel.problem) return [[letter, word("problems", channel.problem), "", say("check_bus")]];
  const row = (each, text) => {
    const { unit, remedy } = word("faults", each.name);
    return [letter, text, unit, remedy];
  };
  const words = (each) => fault(each.code, each.name, each.subjects);
  const rows = channel.faults.map((each) => row(each, words(each)));
  for (const [section, { cause }] of Object.entries(channel.sections)) {
    if (cause && !channel.faults.some((each) => each.code === cause.code)) {
      rows.push(row(cause, say("awaits_reset", { section, fault: words(cause) })));
    }
  }
  return rows;
}

function figures(channel) {
  if (channel.problem) return [];
  const points = Object.entries(channel.points).flatMap(([name, point]) => [
    [say("totals_of", { name }), `${point.forward} / ${point.backward}`],
    [
      say("passage_at", { name }),
      point.passage_axles
        ? passage(point.passage_axles, point.passage_direction, point.passage_kmh)
        : "–",
    ],
  ]);
  const share = (us) => `${Math.round((100 * us) / CYCLE_US)} %`;
  return [
    ...points,
    [say("relays_up"), channel.relays_up.join(", ") || "–"],
    [say("cycle_load"), `${share(channel.cycle_us)} / ${share(channel.worst_cycle_us)}`],
    [say("uptime"), `${Math.floor(channel.uptime_ms / 60000)} min`],
    [say("firmware"), `${channel.release} (${channel.firmware_id.toString(16).padStart(8, "0")})`],
    [say("remote_reset"), say(channel.remote_reset ? "on" : "off")],
  ];
}

export function maintenanceCard(plan) {
  const [faults, readings, history] = [1, 2, 3].map(() => html("div", { class: "scrolls" }));
  const node = html(
    "section",
    { class: "card" },
    html("h2", {}, plan.name),
    faults,
    html("h3", {}, say("history")),
    history,
    html("h3", {}, say("readings")),
    readings,
  );
  let historyDue = 0;

  function update(shown) {
    const channels = Object.entries(shown.channels);
    const rows = channels.flatMap(([letter, channel]) => faultRows(letter, channel));
    const heads = ["channel", "fault", "unit", "remedy"].map((key) => say(key));
    setChildren(faults, rows.length ? table(heads, rows) : say("no_fault"));
    const columns = channels.map(([, channel]) => new Map(figures(channel)));
    const names = new Set(columns.flatMap((column) => [...column.keys()]));
    const values = [...names].map((name) => [name, ...columns.map((each) => each.get(name) ?? "?")]);
    setChildren(readings, table(["", ...channels.map(([letter]) => letter)], values));
    if (performance.now() > historyDue) {
      historyDue = performance.now() + HISTORY_EVERY_MS;
      page("events", { evaluator: plan.name, topic: "faults" }).then(
        ({ entries }) => setChildren(history, eventTable(entries.slice(0, HISTORY))),
        (error) => setChildren(history, word("errors", error.message)),
      );
    }
  }
  return { node, update };
}
