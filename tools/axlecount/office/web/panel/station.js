// The station at one moment: its plan, the detail of what was clicked, and its crossings.

import { crossingCard } from "./crossing.js";
import { detailCard } from "./detail.js";
import { card, html, setChildren } from "./dom.js";
import { isSame, trackPlan } from "./plan.js";
import { word } from "./words.js";

function problemLines(plan, picture) {
  const names = new Map();
  for (const { name } of plan.evaluators) {
    const { problem } = picture.evaluator(name);
    if (problem) names.set(problem, [...(names.get(problem) ?? []), name]);
  }
  return [...names].map(([problem, some]) => {
    const who = some.length < plan.evaluators.length ? `${some.join(", ")}: ` : "";
    return html("p", { class: "problem" }, who + word("problems", problem));
  });
}

// With no `onReset` it shows the past, of which the journal has no single lamps or barriers.
export function stationView(plan, onReset = null) {
  let picked = null;
  const drawing = trackPlan(plan.pieces, (pick) => (picked = isSame(picked, pick) ? null : pick));
  const detail = detailCard(() => (picked = null), onReset);
  const crossings = plan.controllers.map((each) =>
    crossingCard(onReset ? each : { ...each, signals: [], barriers: [] }),
  );
  const problems = html("div");

  function update(picture) {
    setChildren(problems, ...problemLines(plan, picture));
    for (const part of [drawing, detail, ...crossings]) part.update(picture, picked);
  }
  return { node: html("div", {}, card({}, drawing.node, problems), detail.node), crossings, update };
}
