// The plan as it was at a moment in the journal, a change at a time.

import { alarmList } from "./alarms.js";
import { follower, withQuery } from "./api.js";
import { card, html, labelled, localTime, setChildren, setText } from "./dom.js";
import { eventTable } from "./events.js";
import { pictureOf } from "./picture.js";
import { stationView } from "./station.js";
import { dated, say, word } from "./words.js";

const STEP_EVERY_MS = 700;
const REFRESH_MS = 5000;
const EVENTS_SHOWN = 10;
const EXACT = {
  year: "numeric",
  month: "2-digit",
  day: "2-digit",
  hour: "2-digit",
  minute: "2-digit",
  second: "2-digit",
  fractionalSecondDigits: 3,
};
const NOTHING = { evaluators: [] };

export function playbackView(plan) {
  const station = stationView(plan);
  const alarms = alarmList("alarms_then", "no_alarm_then");
  const [heading, events] = [html("p", { class: "past", role: "status" }), html("div", { class: "scrolls" })];
  let [shown, playing, stepDue, failure] = [NOTHING, false, 0, ""];

  const go = (ms) => location.replace(`#playback?at=${ms}`);
  const toLatest = () => {
    shown = NOTHING;
    go("");
  };
  const stepTo = (key) => (key === "last_ms" ? toLatest() : Number.isFinite(shown[key]) && go(shown[key]));
  const button = (text, key) => html("button", { "data-step": key, onclick: () => stepTo(key) }, say(text));
  const steps = [
    button("first", "first_ms"),
    button("previous", "previous_ms"),
    button("next", "next_ms"),
    button("last", "last_ms"),
  ];
  const play = html("button", { onclick: () => (playing = !playing) });
  const field = html("input", {
    type: "datetime-local",
    step: 1,
    onchange: () => field.value && go(new Date(field.value).getTime()),
  });
  const slider = html("input", {
    type: "range",
    class: "gap",
    "aria-label": say("moment"),
    onchange: () => go(slider.value),
  });
  const node = html(
    "div",
    { class: "playback" },
    card(
      { class: "card controls" },
      heading,
      html("div", { class: "row filters" }, labelled(say("moment"), field), ...steps, play, slider),
    ),
    station.node,
    ...station.crossings.map((each) => each.node),
    alarms.node,
    card({}, html("h2", {}, say("events_before")), events),
  );

  const followEvents = follower(
    REFRESH_MS,
    ({ entries }) => setChildren(events, eventTable(entries.slice(0, EVENTS_SHOWN))),
    (error) => setChildren(events, word("errors", error.message)),
  );
  const follow = follower(
    REFRESH_MS,
    (answer) => {
      const moved = answer.time_ms !== shown.time_ms;
      [shown, failure] = [answer, ""];
      if (!moved) return;
      stepDue = performance.now() + STEP_EVERY_MS;
      if (field !== document.activeElement) field.value = localTime(answer.time_ms);
      Object.assign(slider, { min: answer.first_ms ?? 0, max: answer.last_ms ?? 0 }).value = answer.time_ms;
    },
    (error) => ([shown, failure] = [NOTHING, word("errors", error.message)]),
  );

  function update(_, { at }) {
    if (!at && shown.time_ms) return go(shown.time_ms);
    follow(withQuery("/api/playback", { at }), shown === NOTHING && !failure);
    if (shown.time_ms) followEvents(withQuery("/api/journal/events", { until: shown.time_ms }));
    if (playing && `${shown.time_ms}` === at && performance.now() > stepDue) {
      playing = Number.isFinite(shown.next_ms);
      stepTo("next_ms");
    }
    for (const step of steps) step.disabled = !Number.isFinite(shown[step.dataset.step]);
    setText(play, say(playing ? "pause" : "play"));
    setText(heading, failure || (shown.time_ms ? say("past", { time: dated(shown.time_ms, EXACT) }) : ""));
    station.update(pictureOf(shown));
    alarms.update(shown.alarms ?? [], shown !== NOTHING);
  }
  return { node, update, enter: () => ([playing, shown] = [false, NOTHING]) };
}
