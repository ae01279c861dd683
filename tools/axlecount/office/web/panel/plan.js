// The track plan. The office lays it out; this draws it at a size that can be read.

import { html, setAttribute, setText, svg } from "./dom.js";
import { fullWidth, strips } from "./fold.js";
import { SIGNS, axles, say, state, word } from "./words.js";

const SMALLEST_SCALE = 0.8; // below it, the plan is folded
const LARGEST_SCALE = 1.35;

const path = (rails) => rails.map((rail) => `M${rail.join("L")}`).join("");

function pickable(attributes, onPick, ...children) {
  const onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    onPick();
  };
  return svg("g", { ...attributes, role: "button", tabindex: 0, onclick: onPick, onkeydown }, ...children);
}

function drawSection(section, strip, onPick) {
  const { label, name, evaluator } = section;
  const [from, to] = [Math.max(label.from, strip.from), Math.min(label.to, strip.to)];
  const labelled = to - from >= Math.min(label.width - 1, (label.to - label.from) / 2);
  const middle = (from + to) / 2;
  const text = svg("text", { class: "label", x: middle, y: label.y - 15 });
  const plate = svg("rect", {
    class: "plate",
    x: middle - label.width / 2 + 3,
    y: label.y - 32,
    width: label.width - 6,
    height: 23,
    rx: 4,
  });
  const title = svg("title");
  const stops = section.stops.map(([x, y]) => [
    [x, y - 11],
    [x, y + 11],
  ]);
  const track = svg(
    "svg", // which clips what belongs to another strip
    {
      x: strip.from - 2,
      y: strip.box[1],
      width: strip.to - strip.from + 4,
      height: strip.box[3],
      viewBox: [strip.from - 2, strip.box[1], strip.to - strip.from + 4, strip.box[3]].join(" "),
    },
    svg("path", { class: "reach", d: path(section.rails) }),
    svg("path", { class: "rail", d: path(section.rails) }),
    svg("path", { class: "stop", d: path(stops) }),
  );
  const pick = { kind: "section", name, evaluator };
  const node = pickable(
    { "data-section": name },
    () => onPick(pick),
    title,
    track,
    ...(labelled ? [plate, text] : []),
  );

  function update(picture, picked) {
    const shown = picture.section(evaluator, name);
    setAttribute(node, "data-state", shown.state);
    node.classList.toggle("picked", isSame(picked, pick));
    setText(text, `${section.text} ${SIGNS[shown.state]}${shown.axles ? ` ${shown.axles}` : ""}`);
    setText(title, `${name}: ${word("states", shown.state)}${shown.axles ? `, ${axles(shown.axles)}` : ""}`);
  }
  return { node, update };
}

function drawPoint(point, onPick) {
  const { name, evaluators, beyond, text_side: side } = point;
  const [x, y] = point.at;
  const text = svg(
    "text",
    side ? { class: side > 0 ? "beside" : "before", x: x + 12 * side, y: y + 5 } : { x, y: y + 26 },
  );
  const parts = [svg("circle", { class: "reach", cx: x, cy: y + (side ? 0 : 10), r: 22 })];
  if (beyond) parts.push(svg("path", { class: "outside", d: `M${x} ${y}h${beyond * 26}` }));
  if (point.continued) parts.push(arrow(x + beyond * 26, y, beyond));
  if (point.end_name) {
    parts.push(
      svg(
        "text",
        { class: beyond > 0 ? "end beside" : "end before", x: x + beyond * 8, y: y - 12 },
        point.end_name,
      ),
    );
  }
  parts.push(svg("circle", { class: "sensor", cx: x, cy: y, r: 6 }), text);
  const title = svg("title", {}, say(point.continued ? "point_continued" : "point_named", { name }));
  const pick = { kind: "point", name, evaluator: evaluators[0], evaluators };
  const node = pickable({ class: "point", "data-point": name }, () => onPick(pick), title, ...parts);

  function update(picture, picked) {
    const { damped, troubled } = picture.point(evaluators, name);
    node.classList.toggle("damped", damped);
    node.classList.toggle("troubled", troubled);
    node.classList.toggle("picked", isSame(picked, pick));
    setText(text, (troubled ? "! " : "") + point.text);
  }
  return { node, update };
}

function drawRoad({ road: [x, y], evaluator }) {
  const sign = svg("text", { class: "label", x, y: y + 31 });
  const title = svg("title");
  const node = svg(
    "g",
    { "data-road": evaluator },
    title,
    svg("rect", { class: "road", x: x - 15, y: y - 34, width: 30, height: 68 }),
    svg("path", { class: "barrier", d: `M${x - 19} ${y - 16}h38M${x - 19} ${y + 14}h38` }),
    sign,
  );

  function update(picture) {
    const shown = picture.crossing(evaluator);
    setAttribute(node, "data-state", shown);
    setText(title, word("crossing", shown));
    setText(sign, word("crossing", shown)[0]);
  }
  return { node, update };
}

const arrow = (x, y, way) => svg("path", { class: "arrow", d: `M${x} ${y - 6}l${way * 8} 6l${-way * 8} 6z` });

// The tracks that pass a fold have the same letter on both sides of it.
function foldMarks(x, heights, way, letters) {
  return heights.map((y) => {
    const key = `${x} ${y}`;
    if (!letters.has(key)) letters.set(key, String.fromCharCode(97 + (letters.size % 26)));
    const text = svg("text", { x: x + way * 26, y: y + 4 }, letters.get(key));
    return svg("g", { class: "fold" }, arrow(x + way * 10, y, way), text);
  });
}

function drawStrip(piece, strip, scale, letters, onPick) {
  const within = (x) => strip.from <= x && x <= strip.to;
  const reaches = ({ rails }) => {
    const along = rails.flat().map(([x]) => x);
    return Math.min(...along) < strip.to && Math.max(...along) > strip.from;
  };
  const parts = [
    ...piece.sections.filter((each) => each.road && within(each.road[0])).map(drawRoad),
    ...piece.sections.filter(reaches).map((each) => drawSection(each, strip, onPick)),
    ...piece.points.filter((each) => within(each.at[0])).map((each) => drawPoint(each, onPick)),
  ];
  const marks = [
    ...foldMarks(strip.from, strip.before, -1, letters),
    ...foldMarks(strip.to, strip.after, 1, letters),
  ];
  const frame = {
    class: "strip",
    viewBox: strip.box.join(" "),
    width: strip.box[2] * scale,
    height: strip.box[3] * scale,
  };
  return { node: svg("svg", frame, ...marks, ...parts.map((part) => part.node)), parts };
}

export const isSame = (one, other) =>
  Boolean(one) && ["kind", "name", "evaluator"].every((key) => one[key] === other[key]);

function legend() {
  const sample = (name) => {
    const line = svg(
      "svg",
      { width: 38, height: 14, "aria-hidden": true },
      svg("path", { class: "rail", d: "M0 7h38" }),
    );
    return html("span", { "data-legend": name }, line, " ", state(name));
  };
  return Object.keys(SIGNS).map(sample);
}

// `onPick` is told of a click on a section or a point.
export function trackPlan(pieces, onPick) {
  const sheet = html("div", { class: "sheet" });
  const whole = html("input", { type: "checkbox" });
  const choice = html("label", {}, whole, " ", say("in_one_piece"));
  const node = html(
    "div",
    { class: "plan" },
    sheet,
    html("div", { class: "row legend" }, ...legend(), choice),
  );
  const widest = Math.max(...pieces.map(fullWidth));
  let parts = [];
  let drawnFor = null;

  function draw(room) {
    const fitting = Math.min(room / widest, LARGEST_SCALE);
    const scale = whole.checked ? fitting : Math.max(fitting, SMALLEST_SCALE);
    const letters = new Map();
    const drawn = pieces.map((piece) =>
      strips(piece, room / scale + 1).map((strip) => drawStrip(piece, strip, scale, letters, onPick)),
    );
    parts = drawn.flat().flatMap((strip) => strip.parts);
    choice.hidden = fitting >= SMALLEST_SCALE;
    sheet.replaceChildren(
      ...drawn.map((found, n) => {
        const title = pieces[n].title ? [html("h3", {}, pieces[n].title)] : [];
        return html("div", { class: "piece" }, ...title, ...found.map((strip) => strip.node));
      }),
    );
  }

  function update(picture, picked) {
    const room = sheet.clientWidth - 2;
    const wanted = `${room} ${whole.checked}`;
    if (room > 200 && drawnFor !== wanted) draw(room);
    drawnFor = wanted;
    for (const part of parts) part.update(picture, picked);
  }
  return { node, update };
}
