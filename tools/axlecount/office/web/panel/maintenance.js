// The maintainer's page: the buses, and for each pair of boards what has failed and what it reads.

import { follower, withQuery } from "./api.js";
import { card, html, labelled, option, setChildren, table } from "./dom.js";
import { eventTable } from "./events.js";
import { explained, fault, number, passage, say, word } from "./words.js";

const HISTORY = 8;
const FOLLOW_EVERY_MS = 2000;
const CYCLE_US = 10000;

const heads = (...keys) => keys.map((key) => say(key));
const share = (us) => `${Math.round((100 * us) / CYCLE_US)} %`;
const known = (value, text = String) => (value === null || value === undefined ? "–" : text(value));
const percent = (permille) => `${number(permille / 10)} %`;

function busRows(buses) {
  const lines = (texts) => html("span", {}, ...texts.map((text) => html("span", { class: "line" }, text)));
  return buses.map(({ port, evaluators, requests, errors, causes }) => {
    const counts = Object.entries(errors).filter(([, count]) => count);
    const cells = [
      html("span", {}, port, html("span", { class: "hint" }, evaluators.join(", "))),
      number(requests),
      counts.length
        ? lines(counts.map(([kind, count]) => `${number(count)} × ${word("bus_errors", kind)}`))
        : say("none"),
      lines(causes.map((cause) => word("bus_causes", cause))),
    ];
    return Object.assign(cells, { mark: causes.length ? "is-warning" : "" });
  });
}

function overviewRow({ key, title }, shown) {
  const channels = Object.values(shown.channels);
  const both = (text) => channels.map((own) => (own.problem ? "?" : text(own))).join(" / ");
  const faults = new Set(channels.flatMap((own) => own.faults ?? []).map((each) => each.code));
  const cells = [
    html("a", { href: withQuery("#maintenance", { unit: key }) }, title),
    shown.problem ? word("problems", shown.problem) : [...faults].join(", ") || say("none"),
    both((own) => share(own.worst_cycle_us)),
    both((own) => known(own.overruns)),
    both((own) => known(own.supply_permille, percent)),
  ];
  const overrun = channels.some((own) => own.overruns);
  return Object.assign(cells, {
    mark: shown.problem || faults.size ? "is-alarm" : overrun ? "is-warning" : "",
  });
}

function faultRows(letter, channel) {
  if (channel.problem) return [[letter, word("problems", channel.problem), "", say("check_bus")]];
  const row = (each, text) => [letter, text, explained(each).unit, explained(each).remedy];
  const rows = channel.faults.map((each) => row(each, fault(each)));
  for (const [section, { cause }] of Object.entries(channel.sections ?? {})) {
    if (cause && !channel.faults.some((each) => each.code === cause.code)) {
      rows.push(row(cause, say("awaits_reset", { section, fault: fault(cause) })));
    }
  }
  return rows;
}

function figures(channel) {
  if (channel.problem) return [];
  const points = Object.entries(channel.points ?? {}).flatMap(([name, point]) => [
    [say("totals_of", { name }), `${point.forward} / ${point.backward}`],
    [
      say("passage_at", { name }),
      point.passage_axles ? passage(point.passage_axles, point.passage_direction, point.passage_kmh) : "–",
    ],
  ]);
  const loads = [channel.cycle_us, channel.recent_cycle_us, channel.worst_cycle_us];
  return [
    ...points,
    [say("relays_up"), channel.relays_up?.join(", ") || "–"],
    [say("cycle_load"), loads.map((us) => known(us, share)).join(" / ")],
    [say("overruns"), known(channel.overruns)],
    [say("supply"), known(channel.supply_permille, percent)],
    [say("uptime"), say("minutes", { count: number(Math.floor(channel.uptime_ms / 60000)) })],
    [say("firmware"), `${channel.release} (${channel.firmware_id.toString(16).padStart(8, "0")})`],
    ...("remote_reset" in channel ? [[say("remote_reset"), say(channel.remote_reset ? "on" : "off")]] : []),
  ];
}

function readingsTable(channels) {
  const columns = channels.map(([, channel]) => new Map(figures(channel)));
  const names = new Set(columns.flatMap((column) => [...column.keys()]));
  const values = [...names].map((name) => [name, ...columns.map((each) => each.get(name) ?? "?")]);
  return table(["", ...channels.map(([letter]) => letter)], values);
}

export function maintenanceView(plan) {
  const units = [
    ...plan.evaluators.map(({ name }) => ({
      name,
      key: `e:${name}`,
      title: name,
      read: (picture) => picture.evaluator(name),
    })),
    ...plan.controllers.map(({ name, in_journal }) => ({
      name: in_journal,
      key: `c:${name}`,
      title: say("controller_named", { name }),
      read: (picture) => picture.controller(name),
    })),
  ];
  const [overview, buses, faults, history, readings] = [1, 2, 3, 4, 5].map(() =>
    html("div", { class: "scrolls" }),
  );
  const onchange = () => (location.hash = withQuery("maintenance", { unit: menu.value }));
  const menu = html("select", { onchange }, ...units.map(({ key, title }) => option(key, title)));
  const node = html(
    "div",
    {},
    card({ id: "boards" }, html("h2", {}, say("boards")), overview),
    card(
      { id: "unit" },
      labelled(say("pair"), menu),
      faults,
      html("h3", {}, say("history")),
      history,
      html("h3", {}, say("readings")),
      readings,
    ),
    card({ id: "buses" }, html("h2", {}, say("buses")), buses),
  );
  const failed = (place) => (error) => setChildren(place, word("errors", error.message));
  const followHistory = follower(
    FOLLOW_EVERY_MS,
    ({ entries }) => setChildren(history, eventTable(entries.slice(0, HISTORY))),
    failed(history),
  );
  const followBuses = follower(
    FOLLOW_EVERY_MS,
    (answer) =>
      setChildren(buses, table(heads("port", "requests", "errors", "likely_cause"), busRows(answer.buses))),
    failed(buses),
  );
  let shownFor = null;

  function update(picture, query) {
    const unit = units.find(({ key }) => key === query.unit) ?? units[0];
    if (unit !== shownFor) [shownFor, menu.value] = [unit, unit.key];
    const summary = units.map((each) => overviewRow(each, each.read(picture)));
    setChildren(
      overview,
      table(heads("pair", "faults", "worst_load", "overruns_both", "supply_both"), summary),
    );
    const channels = Object.entries(unit.read(picture).channels);
    const rows = channels.flatMap(([letter, channel]) => faultRows(letter, channel));
    setChildren(
      faults,
      rows.length ? table(heads("channel", "fault", "unit", "remedy"), rows) : html("p", {}, say("no_fault")),
    );
    setChildren(readings, readingsTable(channels));
    followHistory(withQuery("/api/journal/events", { evaluator: unit.name, topic: "faults" }));
    followBuses("/api/buses");
  }
  return { node, update };
}
