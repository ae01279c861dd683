// Cuts a piece of the plan that is too wide for the screen into strips, which stand one under another.

const MARGIN = 36;
const ROW_ABOVE = 40;
const ROW_BELOW = 38;
const STUB = 26;
const LETTER = 8;
const CLEAR_OF_POINT = 20;

// Every stretch of track, as [x1, y1, x2, y2] with x1 on the left.
function stretches(piece) {
  const rails = piece.sections.flatMap(({ rails }) =>
    rails.flatMap((rail) => rail.slice(1).map((to, n) => [rail[n], to])),
  );
  const stubs = piece.points
    .filter((point) => point.beyond)
    .map(({ at, beyond, end_name }) => [
      at,
      [at[0] + beyond * Math.max(STUB, LETTER * end_name.length), at[1]],
    ]);
  return [...rails, ...stubs].map(([a, b]) => (a[0] <= b[0] ? [...a, ...b] : [...b, ...a]));
}

// What a cut at x would spoil. It is best made at a counting point, through few and plain tracks.
function harm(piece, tracks, x) {
  const cut = tracks.filter(([from, , to]) => from < x && x < to);
  const slants = tracks.filter(([from, y1, to, y2]) => y1 !== y2 && from <= x && x <= to).length;
  const labels = piece.sections.filter(
    ({ label }) => Math.max(x - label.from, label.to - x) < label.width - 1 && label.from < x && x < label.to,
  ).length;
  const spots = [...piece.points.map((point) => point.at), ...piece.sections.map((each) => each.road ?? [])];
  const grazed = spots.filter(([at]) => at !== x && Math.abs(at - x) < CLEAR_OF_POINT).length;
  return 10 * cut.length + 300 * slants + 200 * labels + 60 * grazed;
}

function cuts(piece, tracks, [left, right], room) {
  const places = [...new Set(piece.points.filter((point) => !point.beyond).map((point) => point.at[0]))];
  const found = [left];
  while (right - found.at(-1) > room) {
    const from = found.at(-1);
    const even = (right - from) / Math.ceil((right - from) / room);
    const cost = (x) => harm(piece, tracks, x) + (x < from + even ? (from + even - x) / 2 : 0);
    const within = places.filter((x) => x > from + room / 3 && x <= from + room);
    found.push(within.length ? within.reduce((a, b) => (cost(b) < cost(a) ? b : a)) : from + room);
  }
  return [...found, right];
}

// Each strip has its `from` and `to` along the plan, the `box` to show, and the heights at which
// tracks go on in the strip `before` and `after` it.
export function strips(piece, widest) {
  const tracks = stretches(piece);
  const extent = [Math.min(...tracks.map((t) => t[0])), Math.max(...tracks.map((t) => t[2]))];
  const places = cuts(piece, tracks, extent, widest - 2 * MARGIN);
  const passing = (x) => {
    const heights = (test) =>
      tracks.filter(test).map(([x1, y1, x2, y2]) => y1 + ((y2 - y1) * (x - x1)) / (x2 - x1));
    const onward = new Set(heights(([from, , to]) => from <= x && x < to));
    return [...new Set(heights(([from, , to]) => from < x && x <= to))]
      .filter((y) => onward.has(y))
      .sort((a, b) => a - b);
  };
  return places.slice(1).map((to, n) => {
    const from = places[n];
    const heights = tracks.filter((t) => t[0] < to && t[2] > from).flatMap((t) => [t[1], t[3]]);
    const top = Math.min(...heights) - ROW_ABOVE;
    const box = [from - MARGIN, top, to - from + 2 * MARGIN, Math.max(...heights) + ROW_BELOW - top];
    return { from, to, box, before: passing(from), after: passing(to) };
  });
}

export const fullWidth = (piece) => strips(piece, Infinity)[0].box[2];
