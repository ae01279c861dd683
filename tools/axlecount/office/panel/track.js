// The dispatcher's card of one evaluator.

import { diagram } from "./diagram.js";
import { html, setText } from "./dom.js";
import { axles, fault, say, state, word } from "./words.js";

function tile(name, onReset) {
  const lines = { count: html("p"), cause: html("p"), channels: html("p", { class: "channels" }) };
  const verdict = html("span", { class: "state" });
  const button = html("button", { onclick: () => onReset(name) }, say("reset"));
  const title = html("span", {}, html("b", {}, name), " ", verdict);
  const head = html("div", { class: "row" }, title, button);
  const node = html("div", { class: "tile", "data-section": name }, head, ...Object.values(lines));

  function update(shown) {
    const section = shown.sections[name];
    const { cause } = section;
    const moved = section.direction !== "none";
    const last = moved ? `, ${say("last_moved", { way: word("directions", section.direction) })}` : "";
    const channels = Object.entries(shown.channels).map(([letter, channel]) => {
      const own = channel.sections?.[name];
      return `${letter}: ${own ? `${word("states", own.state)}, ${own.axles}` : "?"}`;
    });
    node.dataset.state = section.state;
    button.disabled = section.state === "clear";
    setText(verdict, state(section.state));
    setText(lines.count, section.axles === null ? say("not_known") : axles(section.axles) + last);
    setText(lines.cause, cause ? fault(cause.code, cause.name, cause.subjects) : "");
    setText(lines.channels, channels.join(" · "));
  }
  return { node, update };
}

export function trackCard(plan, onReset) {
  const picture = diagram(plan);
  const tiles = plan.rows.flat().map((piece) => tile(piece.section, onReset));
  const problem = html("p", { class: "problem" });
  const node = html(
    "section",
    { class: "card", "data-evaluator": plan.name },
    html("h2", {}, plan.name),
    problem,
    html("div", { class: "scrolls" }, picture.node),
    html("div", { class: "tiles" }, ...tiles.map((each) => each.node)),
  );

  function update(shown) {
    setText(problem, shown.problem ? word("problems", shown.problem) : "");
    for (const part of [picture, ...tiles]) part.update(shown);
  }
  return { node, update };
}
