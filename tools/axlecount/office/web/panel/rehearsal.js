// The trainer's controls, which send trains and break things. Only an office on benches has them.

import { ask, follower } from "./api.js";
import { card, html, labelled, option, setAttribute, setChildren, setText } from "./dom.js";
import { fill, say, word } from "./words.js";

const FOLLOW_EVERY_MS = 700;
const SPEEDS_KMH = [10, 20, 40, 60, 80, 120, 160];

const switchWords = ({ kind, subject }) => fill(word("switches", kind), { subject });

function journeyWords(plan, { from, to, sections }) {
  const points = plan.pieces.flatMap((piece) => piece.points);
  const end = (name) => points.find((each) => each.name === name)?.end_name || name;
  const values = { from: end(from), to: to ? end(to) : sections.at(-1), via: sections.join(" ") };
  return say(to ? "journey_through" : "journey_and_back", values);
}

function seenWords({ lights, barriers, indicator }) {
  if (!lights) return "";
  const each = (group, aspects) =>
    Object.entries(aspects).map(([name, aspect]) => `${name} ${word(group, aspect)}`);
  const driver = indicator ? [`${say("indicator")}: ${word("indicators", indicator)}`] : [];
  return say("seen", {
    aspects: [...each("lights", lights), ...each("booms", barriers), ...driver].join(" · "),
  });
}

export function rehearsalControls(plan, crossings) {
  const { journeys, switches, island, speed_kmh: usualKmh, stop_s: stopS } = plan.bench;
  let state = { thrown: [], trains: 0, seen: {} };
  let lastTrain = null;
  const notes = [0, 1].map(() => html("span", { role: "status" }));
  const tell = (text) => notes.forEach((note) => setText(note, text));
  const follow = follower(
    FOLLOW_EVERY_MS,
    (answer) => (state = answer),
    () => {},
  );

  const act = (path, body) =>
    ask(`/api/bench/${path}`, body).then(
      (answer) => {
        state = answer;
        tell(answer.wait_s ? say("train_waits", { seconds: answer.wait_s }) : "");
      },
      (error) => tell(word("errors", error.message)),
    );
  const send = (train) => act("train", (lastTrain = train));
  const button = (text, onclick) => html("button", { "data-action": text, onclick }, say(text));
  const toggle = (number) => act("switch", { number, on: !state.thrown.includes(number) });

  const stop = html("select", { name: "stop" });
  const offerStops = () =>
    stop.replaceChildren(
      option("", say("no_stop")),
      ...(journeys[journey.value]?.sections ?? []).map((name) => option(name)),
    );
  const journey = html(
    "select",
    { name: "journey", onchange: offerStops },
    ...journeys.map((each, n) => option(n, journeyWords(plan, each))),
  );
  const speeds = [...new Set([...SPEEDS_KMH, usualKmh])].sort((a, b) => a - b);
  const speed = html("select", { name: "speed" }, ...speeds.map((kmh) => option(kmh, `${kmh} km/h`)));
  speed.value = usualKmh;
  offerStops();
  const trainRow = [
    labelled(say("journey"), journey),
    labelled(say("speed"), speed),
    labelled(say("stop_in", { seconds: stopS }), stop),
    button("send_train", () =>
      send({ journey: Number(journey.value), speed_kmh: Number(speed.value), stop_in: stop.value }),
    ),
  ];

  const groups = [...new Set(switches.map((each) => each.kind))].map((kind) => {
    const own = switches.flatMap((each, n) => (each.kind === kind ? [option(n, switchWords(each))] : []));
    return own.length > 1 ? html("optgroup", { label: switchWords({ kind, subject: "…" }) }, ...own) : own[0];
  });
  const chosen = html("select", { name: "switch" }, ...groups);
  const thrown = html("div", { class: "row" });
  const node = card(
    { class: "card trainer" },
    html(
      "div",
      { class: "row filters" },
      html("h2", {}, say("rehearsal")),
      ...(journeys.length ? trainRow : [say("no_journey")]),
      notes[0],
    ),
    html(
      "div",
      { class: "row filters" },
      labelled(say("what_breaks"), chosen),
      button("throw", () => act("switch", { number: Number(chosen.value), on: true })),
      button("key", () => act("key", {})),
    ),
    thrown,
  );

  // The crossing has its own buttons, for the journey that reaches it soonest.
  const distance = (each) => (each.sections.includes(island) ? each.sections.indexOf(island) : Infinity);
  const soonest = journeys.indexOf(
    journeys.reduce((a, b) => (distance(b) < distance(a) ? b : a), journeys[0]),
  );
  const overCrossing = () => ({ journey: soonest, speed_kmh: Number(speed.value), stop_in: "" });
  const lamp = switches.findIndex((each) => each.kind === "red1");
  const secondTrain = button("second_train", () =>
    send(
      distance(journeys[lastTrain?.journey ?? soonest]) < Infinity
        ? (lastTrain ?? overCrossing())
        : overCrossing(),
    ),
  );
  const breakLamp = button("break_lamp", () => toggle(lamp));
  const seen = html("p", { class: "hint" });
  const trains = soonest < 0 ? [] : [button("first_train", () => send(overCrossing())), secondTrain];
  crossings[0]?.controls.append(
    html("div", { class: "trainer" }, html("div", { class: "row" }, ...trains, breakLamp, notes[1]), seen),
  );

  function update() {
    follow("/api/bench");
    const undo = (n) =>
      html(
        "button",
        { "data-switch": n, "aria-pressed": true, onclick: () => toggle(n) },
        `${switchWords(switches[n])} ✕`,
      );
    setChildren(thrown, ...(state.thrown.length ? [say("click_to_mend"), ...state.thrown.map(undo)] : []));
    setAttribute(breakLamp, "aria-pressed", state.thrown.includes(lamp));
    setText(seen, seenWords(state.seen));
    secondTrain.disabled = !state.trains;
  }
  return { node, update };
}
