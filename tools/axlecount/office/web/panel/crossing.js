// A crossing as its controller reports it: road signals, barriers and the driver's indicator.

import { card, facts, html, setAttribute, setChildren, setText, svg } from "./dom.js";
import { fault, say, word } from "./words.js";

const UNKNOWN = "unknown";

function figure(kind, name, width, ...shapes) {
  const caption = html("span");
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${width} 130`, width, height: 130, "aria-hidden": true },
    ...shapes,
  );
  const node = html(
    "figure",
    { [`data-${kind}`]: name },
    drawing,
    html("figcaption", {}, html("b", {}, name), caption),
  );
  const show = (aspect, text) => {
    setAttribute(node, "data-aspect", aspect);
    setText(caption, text);
  };
  return { node, show };
}

const post = (x, top) => svg("path", { class: "post", d: `M${x} ${top}V130` });
const doubt = (x, y) => svg("text", { class: "doubt", x, y }, "?");

function lamp(name, x, y) {
  const cross = svg("path", { class: "cross", d: `M${x - 9} ${y - 9}l18 18m0 -18l-18 18` });
  return svg("g", { class: `lamp ${name}` }, svg("circle", { cx: x, cy: y, r: 11 }), cross);
}

function signal(name) {
  const lamps = { red1: lamp("red1", 23, 32), red2: lamp("red2", 53, 32), white: lamp("white", 38, 60) };
  const head = svg("path", { class: "head", d: "M10 18H66V42L48 76H28L10 42Z" });
  const { node, show } = figure(
    "signal",
    name,
    76,
    post(38, 70),
    head,
    ...Object.values(lamps),
    doubt(56, 110),
  );

  function update(report) {
    const aspect = report.agreed((own) => own.lights?.[name]);
    const out = report.either((own) => own.lamps_out?.[name]);
    for (const [key, each] of Object.entries(lamps)) each.classList.toggle("out", out.includes(key));
    show(aspect, word("lights", aspect));
  }
  return { node, update };
}

// The end contacts tell only that a boom is between its ends, so its way there is a sketch.
function barrier(name, number) {
  const boom = svg(
    "g",
    { class: "boom" },
    svg("path", { d: "M14 106h96" }),
    svg("path", { class: "stripes", d: "M14 106h96" }),
  );
  const parts = svg(
    "g",
    number % 2 ? { transform: "matrix(-1 0 0 1 116 0)" } : {},
    post(14, 106),
    boom,
    svg("circle", { class: "head", cx: 14, cy: 106, r: 7 }),
  );
  const { node, show } = figure("barrier", name, 116, parts, doubt(58, 110));

  function update(report) {
    const position = report.agreed((own) => own.barriers?.[name]);
    const failed = report.either((own) => own.faults?.flatMap((each) => each.subjects)).includes(name);
    node.classList.toggle("failed", failed);
    show(
      position,
      failed && !["up", "down", UNKNOWN].includes(position) ? say("boom_between") : word("booms", position),
    );
  }
  return { node, update };
}

function indicator() {
  const plate = svg("rect", { class: "plate", x: 8, y: 18, width: 56, height: 56, rx: 6 });
  const sign = svg("text", { class: "sign", x: 36, y: 58 });
  const { node, show } = figure("indicator", say("indicator"), 72, post(36, 70), plate, sign);

  function update(report) {
    const aspect = report.indicator;
    setText(sign, { protected: "✓", defect: "✓!", not_protected: "✕", unknown: "?" }[aspect]);
    show(aspect, word("indicators", aspect));
  }
  return { node, update };
}

function reportOf(shown) {
  const both = shown.problem ? [] : Object.values(shown.channels ?? {});
  return {
    indicator: shown.indicator ?? UNKNOWN,
    agreed: (read) =>
      both.length && both.every((own) => read(own) === read(both[0])) ? (read(both[0]) ?? UNKNOWN) : UNKNOWN,
    either: (read) => [...new Set(both.flatMap((own) => read(own) ?? []))],
  };
}

export function crossingCard({ name, signals, barriers }) {
  const half = Math.ceil(signals.length / 2);
  const parts = [
    ...signals.slice(0, half).map(signal),
    ...barriers.map(barrier),
    ...signals.slice(half).map(signal),
    indicator(),
  ];
  const [phase, notes, controls] = [html("b", { class: "phase" }), html("div"), html("div")];
  const node = card(
    { class: "card crossing", "data-crossing": name },
    html(
      "div",
      { class: "row" },
      html("h2", {}, say("crossing_named")),
      html("span", { class: "hint" }, name),
      phase,
    ),
    html("div", { class: "scene" }, ...parts.map((part) => part.node)),
    notes,
    controls,
  );

  function update(picture) {
    const shown = picture.controller(name);
    const report = reportOf(shown);
    const health = ["failure", "defect"].includes(shown.health) && shown.health;
    const demands = report.either((own) => [...(own.demands ?? []), ...(own.holding ? ["holding"] : [])]);
    for (const part of parts) part.update(report);
    setAttribute(node, "data-phase", shown.state);
    setText(phase, word("phases", shown.state));
    setChildren(
      notes,
      html(
        "p",
        { class: "problem" },
        shown.problem ? word("problems", shown.problem) : health ? word("healths", health) : "",
      ),
      facts([
        [say("closed_by"), demands.map((each) => word("demands", each)).join(", ")],
        [say("faults"), report.either((own) => own.faults?.map(fault)).join("; ")],
      ]),
    );
  }
  return { node, controls, update };
}
