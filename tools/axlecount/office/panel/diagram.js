// The track diagram of one evaluator.

import { setText, svg } from "./dom.js";
import * as words from "./words.js";

const WIDTH = 1100;
const BRANCH = 46;
const LONGEST_NAME = 18;

const short = (name) => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name);

export function diagram(plan) {
  const sections = new Map();
  const points = [];
  const roads = svg("g");
  const rails = svg("g");
  let road = null;
  let y = 44;

  function point(name, x, at) {
    if (points.some((each) => each.name === name && each.x === x && each.at === at)) return;
    const dots = [-6, 6].map((dx) => svg("circle", { cx: x + dx, cy: at + 15, r: 4 }));
    const label = svg("text", { x, y: at + 34 }, svg("title", {}, name), short(name));
    points.push({ name, x, at, node: svg("g", { class: "point" }, ...dots, label) });
  }

  function piece(each, left, right) {
    const middle = (left + right) / 2;
    let path = `M${left + 3} ${y}H${right - 3}`;
    for (const [names, x, out] of [[each.left, left, -1], [each.right, right, 1]]) {
      names.forEach((name, branch) => {
        const at = y + BRANCH * branch;
        if (branch) path += `M${middle} ${y}L${middle + out * 70} ${at}H${x - out * 3}`;
        roads.append(svg("path", { class: "outside", d: `M${x} ${at}h${out * 40}` }));
        point(name, x, at);
      });
    }
    const label = svg("text", { class: "label", x: middle, y: y - 20 });
    const node = svg("g", {}, svg("path", { class: "rail", d: path }), label);
    sections.set(each.section, { node, label });
    rails.append(node);
    if (each.section === plan.island) road = crossing(middle);
  }

  function crossing(x) {
    const label = svg("text", { class: "label", x, y: y + 62 });
    const surface = svg("rect", { class: "road", x: x - 22, y: y - 14, width: 44, height: 58 });
    const barrier = svg("path", { class: "barrier", d: `M${x - 28} ${y + 28}h56` });
    const node = svg("g", {}, surface, barrier, label);
    roads.append(node);
    return { node, label };
  }

  for (const row of plan.rows) {
    const length = Math.min(480, (WIDTH - 140) / row.length);
    const start = (WIDTH - length * row.length) / 2;
    row.forEach((each, index) => piece(each, start + length * index, start + length * (index + 1)));
    const tracks = Math.max(...row.flatMap((each) => [each.left.length, each.right.length]));
    y += BRANCH * (tracks - 1) + (row.some((each) => each.section === plan.island) ? 112 : 84);
  }
  const frame = { class: "diagram", viewBox: `0 0 ${WIDTH} ${y - 36}`, "aria-hidden": "true" };
  const node = svg("svg", frame, roads, rails, ...points.map((each) => each.node));

  function update(shown) {
    for (const [name, { node, label }] of sections) {
      const { state, axles } = shown.sections[name];
      node.dataset.state = state;
      setText(label, `${short(name)}  ${words.state(state)}${axles ? ` · ${axles}` : ""}`);
    }
    for (const { name, node } of points) {
      const damped = Object.values(shown.channels).some((each) => each.points?.[name].damped);
      node.classList.toggle("damped", damped);
    }
    if (road) {
      road.node.dataset.state = shown.crossing;
      setText(road.label, words.word("crossing", shown.crossing));
    }
  }
  return { node, update };
}
