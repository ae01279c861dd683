// What needs a person now: the list, and the bar that calls for attention on every page.

import { card, html, setChildren, setText, table } from "./dom.js";
import { explained, fault, moment, say } from "./words.js";

const SOUND_EVERY_MS = 4000;
const NAMES_IN_BAR = 6;
const SIGNS = { alarm: "▲", warning: "●" };

const urgency = (each) => 2 * Boolean(each.acknowledged_by) + (each.severity !== "alarm");
const inOrder = (alarms) => alarms.toSorted((a, b) => urgency(a) - urgency(b));

function acknowledgement(alarm, onAcknowledge) {
  const { id, acknowledged_by: operator, acknowledged_ms: at } = alarm;
  if (operator) return say("acknowledged", { operator, time: moment(at) });
  if (!onAcknowledge) return say("not_acknowledged");
  return html("button", { "data-alarm": id, onclick: () => onAcknowledge(id) }, say("acknowledge"));
}

function row(alarm, onAcknowledge) {
  const { unit, remedy } = explained(alarm);
  const hint = (text) => html("span", { class: "hint" }, text);
  const channels =
    alarm.channels.length === 1 ? ` · ${say("channel_named", { name: alarm.channels[0] })}` : "";
  const sections = alarm.sections.length
    ? ` · ${say("affects", { sections: alarm.sections.join(", ") })}`
    : "";
  const cells = [
    html(
      "span",
      {},
      html("b", {}, `${SIGNS[alarm.severity]} ${say(alarm.severity)}`),
      hint(moment(alarm.raised_ms)),
      html("span", { class: "line answer" }, acknowledgement(alarm, onAcknowledge)),
    ),
    html("span", {}, html("b", {}, fault(alarm)), hint(alarm.evaluators.join(", ") + channels + sections)),
    unit,
    alarm.present === false ? html("span", {}, html("b", {}, say("gone")), hint(remedy)) : remedy,
  ];
  return Object.assign(cells, { mark: `is-${alarm.severity}${alarm.acknowledged_by ? "" : " new"}` });
}

// With no `onAcknowledge`, the list is only to be read.
export function alarmList(title, none, onAcknowledge = null) {
  const body = html("div", { class: "scrolls" });
  const heads = ["time", "cause", "unit", "remedy"].map((key) => say(key));

  function update(alarms, current = true) {
    const rows = inOrder(alarms).map((each) => row(each, onAcknowledge));
    const list = rows.length ? [table(heads, rows)] : current ? [say(none)] : [];
    setChildren(
      body,
      ...(current ? [] : [html("p", { class: "problem" }, say("alarms_not_current"))]),
      ...list,
    );
  }
  return { node: card({ class: "card alarms" }, html("h2", {}, say(title)), body), update };
}

let speaker = null;
let soundDue = 0;

// A browser lets a page sound only after someone has touched it.
for (const kind of ["pointerup", "keydown"]) {
  document.addEventListener(kind, () => speaker?.resume());
}

function sound() {
  speaker ??= new AudioContext();
  if (speaker.state !== "running" || performance.now() < soundDue) return;
  soundDue = performance.now() + SOUND_EVERY_MS;
  const [tone, volume, now] = [speaker.createOscillator(), speaker.createGain(), speaker.currentTime];
  [880, 660, 880].forEach((hertz, n) => tone.frequency.setValueAtTime(hertz, now + 0.18 * n));
  volume.gain.value = 0.2;
  tone.connect(volume).connect(speaker.destination);
  tone.start();
  tone.stop(now + 0.54);
}

// The bar, the page's title and a sound, for as long as anything is not acknowledged.
export function alarmBar(node, title, onAcknowledge) {
  return function update(alarms, audible) {
    const waiting = inOrder(alarms).filter((each) => !each.acknowledged_by);
    const [first] = waiting;
    node.hidden = !first;
    setText(
      document.querySelector("title"),
      first ? `${SIGNS[first.severity]} (${waiting.length}) ${title}` : title,
    );
    if (!first) return;
    node.dataset.severity = first.severity;
    const where = (first.sections.length ? first.sections : first.evaluators).filter(
      (each) => !first.subjects.includes(each),
    );
    if (where.length > NAMES_IN_BAR) where.splice(NAMES_IN_BAR, Infinity, "…");
    const text = `${SIGNS[first.severity]} ${say(first.severity)}: ${fault(first)}`;
    setChildren(
      node,
      html("span", { class: "gap" }, [text, where.join(", ")].filter(Boolean).join(" · ")),
      html(
        "a",
        { href: "#alarms" },
        waiting.length > 1 ? say("more_alarms", { count: waiting.length - 1 }) : say("remedy"),
      ),
      acknowledgement(first, onAcknowledge),
    );
    if (audible && first.severity === "alarm") sound();
  };
}
