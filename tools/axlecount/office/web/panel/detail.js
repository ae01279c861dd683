// The detail of the section or point that was clicked on the plan.

import { follower, withQuery } from "./api.js";
import { card, facts, html, setAttribute, setChildren, setText, table } from "./dom.js";
import { eventText } from "./events.js";
import { axles, explained, fault, moment, number, passage, say, state, word } from "./words.js";

const HISTORY_EVERY_MS = 2000;

// What someone who is about to reset the section must know.
export function cautions(picture, evaluator, name) {
  const {
    state: shown,
    blind: wayUnknown,
    blind_points: blind,
    unswept,
    lifted,
  } = picture.section(evaluator, name);
  if (shown === "clear") return [];
  if (shown === "unknown") return [say("not_known")];
  const doubt = picture.doubt(evaluator, name);
  const sweeping = shown === "awaiting_sweep";
  return [
    doubt && word("doubts", doubt),
    wayUnknown && say(blind.length ? "blind_points" : "way_unknown", { points: blind.join(", ") }),
    sweeping && unswept?.length && say("unswept_points", { points: unswept.join(", ") }),
    sweeping && say("sweep_limits"),
    lifted && say("lifted"),
  ].filter(Boolean);
}

export const cautionList = (texts) => texts.map((text) => html("p", { class: "caution" }, text));

function sectionParts(picture, { evaluator, name }, lastReset) {
  const { problem, channels } = picture.evaluator(evaluator);
  const { axles: count, direction, cause } = picture.section(evaluator, name);
  const moved = direction === "none" ? "" : `, ${say("last_moved", { way: word("directions", direction) })}`;
  const both = Object.entries(channels ?? {}).map(([letter, channel]) => {
    const own = channel.sections?.[name];
    return `${letter}: ${own ? `${word("states", own.state)}, ${own.axles}` : "?"}`;
  });
  return [
    ...cautionList([...(problem ? [word("problems", problem)] : []), ...cautions(picture, evaluator, name)]),
    facts([
      [say("count"), count !== null && axles(count) + moved],
      [say("cause"), cause && fault(cause)],
      [say("remedy"), cause && explained(cause).remedy],
      [say("evaluator"), [evaluator, ...both].join(" · ")],
      [say("last_reset"), lastReset && `${moment(lastReset.time_ms)} · ${eventText(lastReset)}`],
    ]),
  ];
}

function pointParts(picture, { evaluators, name }) {
  const rows = picture.readings(evaluators, name).map(([evaluator, letter, own]) => {
    if (!own) return [`${evaluator} ${letter}`, "?", "?", "?", "?", "?"];
    return [
      `${evaluator} ${letter}`,
      say(own.damped ? "damped" : "idle"),
      `${own.forward} / ${own.backward}`,
      own.passage_axles ? passage(own.passage_axles, own.passage_direction, own.passage_kmh) : "–",
      own.overlap_mm ? `${own.overlap_mm} mm, ${number(own.pulse_ratio_permille / 10)} %` : "–",
      [own.spikes, own.touches, own.doubts].map((each) => each ?? "–").join(" / "),
    ];
  });
  const alarms = picture.alarmsAt(evaluators, "points", name);
  const heads = ["channel", "sensor", "totals", "last_passage", "shape", "upsets"].map((key) => say(key));
  return [
    ...cautionList(alarms.map((each) => `${fault(each)}. ${explained(each).remedy}`)),
    ...(rows.length ? [html("div", { class: "scrolls" }, table(heads, rows))] : []),
  ];
}

// With no `onReset`, it is the detail of a past moment.
export function detailCard(onClose, onReset = null) {
  const [title, verdict, body] = [html("h2"), html("b", { class: "state" }), html("div")];
  const [journal, trends] = [html("a", {}, say("events")), html("a", {}, say("trends"))];
  const reset = html("button", { class: "primary" }, say("reset"));
  const close = html("button", { onclick: onClose }, say("close"));
  const head = html(
    "div",
    { class: "row" },
    title,
    verdict,
    html("span", { class: "gap" }),
    journal,
    trends,
    reset,
    close,
  );
  const node = card({ class: "card detail", hidden: "" }, head, body);
  let [asked, lastReset] = [null, null];
  const follow = follower(
    HISTORY_EVERY_MS,
    ({ entries }) => (lastReset = entries[0]),
    () => (lastReset = null),
  );

  function update(picture, picked) {
    node.hidden = !picked;
    if (!picked) return;
    const { kind, name, evaluator } = picked;
    const shown = kind === "section" ? picture.section(evaluator, name).state : null;
    if (asked !== picked) [asked, lastReset] = [picked, null];
    if (shown && onReset)
      follow(withQuery("/api/journal/events", { evaluator, section: name, kind: "reset" }));
    setText(title, say(`${kind}_named`, { name }));
    setText(verdict, shown ? state(shown) : "");
    setAttribute(verdict, "data-legend", shown ?? "");
    setAttribute(journal, "href", withQuery("#events", { [kind]: name }));
    setAttribute(trends, "href", withQuery("#trends", { evaluator }));
    trends.hidden = Boolean(shown);
    reset.hidden = !shown || !onReset;
    reset.disabled = shown === "clear";
    reset.onclick = () => onReset(evaluator, name);
    setChildren(body, ...(shown ? sectionParts(picture, picked, lastReset) : pointParts(picture, picked)));
  }
  return { node, update };
}
