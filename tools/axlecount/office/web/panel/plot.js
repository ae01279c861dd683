// One trend as a small plot, with its warning limits.

import { html, svg } from "./dom.js";
import { dated, moment, number, say } from "./words.js";

const [WIDTH, HEIGHT] = [280, 130];
const [LEFT, RIGHT, TOP, BOTTOM] = [42, 274, 10, 108];
const DAY_MS = 86400000;
const MOST_DOTS = 60;

// A range with round ends that holds all the values.
function range(values, fromZero) {
  const [least, most] = [Math.min(...values, fromZero ? 0 : Infinity), Math.max(...values)];
  const step = Math.max(1, 10 ** Math.floor(Math.log10(Math.max(most - least, 1))) / 2);
  return [
    fromZero ? 0 : Math.max(0, (Math.ceil(least / step) - 1) * step),
    (Math.floor(most / step) + 1) * step,
  ].map(Math.round);
}

function drawing({ unit, values, low, high }) {
  const limits = [low, high].filter(Number.isFinite);
  const [least, most] = range([...values.map(([, value]) => value), ...limits], unit === "count");
  const [start, end] = [values[0][0], values.at(-1)[0]];
  const x = (ms) =>
    end > start ? LEFT + 4 + ((RIGHT - LEFT - 8) * (ms - start)) / (end - start) : (LEFT + RIGHT) / 2;
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * (value - least)) / (most - least);
  const hours = { hour: "2-digit", minute: "2-digit" };
  const time = (ms) =>
    dated(ms, end - start > DAY_MS / 2 ? { month: "short", day: "numeric", ...hours } : hours);
  const tick = (value, kind) =>
    svg("text", { class: `before ${kind}`, x: LEFT - 5, y: y(value) + 4 }, number(value));
  const apart = (value) => limits.every((limit) => Math.abs(y(limit) - y(value)) > 13);
  const beyond = (value) => value < (low ?? -Infinity) || value > (high ?? Infinity);
  const dot = ([ms, value]) =>
    svg(
      "circle",
      { class: beyond(value) ? "beyond" : "", cx: x(ms), cy: y(value), r: 2.5 },
      svg("title", {}, `${moment(ms)}: ${number(value)}`),
    );
  const spots = values.map(([ms, value]) => `${x(ms).toFixed(1)},${y(value).toFixed(1)}`);
  const line = svg("polyline", { points: spots.join(" ") });
  const bars = svg("path", { class: "counts", d: spots.map((spot) => `M${spot}V${BOTTOM}`).join("") });
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img" },
    svg("path", { class: "axis", d: `M${LEFT} ${TOP}V${BOTTOM}H${RIGHT}` }),
    ...[least, most].filter(apart).map((value) => tick(value, "")),
    ...limits.flatMap((limit) => [
      svg("path", { class: "limit", d: `M${LEFT} ${y(limit)}H${RIGHT}` }),
      tick(limit, "limit"),
    ]),
    unit === "count" ? bars : line,
    ...(values.length <= MOST_DOTS ? values.map(dot) : []),
    svg("text", { class: "beside", x: LEFT, y: HEIGHT - 6 }, time(start)),
    svg("text", { class: "before", x: RIGHT, y: HEIGHT - 6 }, time(end)),
  );
}

export function plot(name, title, series) {
  const { unit, values } = series;
  const total = values.reduce((sum, [, value]) => sum + value, 0);
  const figure = () =>
    unit === "count" ? say("in_all", { count: number(total) }) : `${number(values.at(-1)[1])} ${unit}`;
  const warning = series.warning ? [html("b", {}, `● ${say("warning")}`), " "] : [];
  return html(
    "figure",
    { class: series.warning ? "plot warned" : "plot", "data-trend": name },
    html("figcaption", {}, ...warning, values.length ? `${title}: ${figure()}` : title),
    values.length
      ? drawing(series)
      : html("p", { class: "hint" }, say(unit === "count" ? "none_counted" : "no_readings")),
  );
}
