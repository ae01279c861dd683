// What may be shown of the station at one moment. Whatever is missing from it is unknown.

const SECTION = { state: "unknown", axles: null, direction: "none", cause: null, resets: {} };
const DOUBTS = ["vehicle", "one_axle"]; // the worse first
const STALE = { problem: "stale", channels: { A: { problem: "stale" }, B: { problem: "stale" } } };

// `report` is the office's state or a moment of playback. `holds` says whether a part still counts.
export function pictureOf(report, holds = () => true) {
  const byName = (units = []) => new Map(units.filter(holds).map((each) => [each.name, each]));
  const [evaluators, controllers] = [byName(report.evaluators), byName(report.controllers)];
  const alarms = report.alarms ?? [];
  const evaluator = (name) => evaluators.get(name) ?? STALE;
  const alarmsAt = (names, kind, name) =>
    alarms.filter((each) => each[kind].includes(name) && each.evaluators.some((e) => names.includes(e)));
  const channels = (name) => Object.entries(evaluator(name).channels ?? {});

  // [evaluator, channel, what it says of the point]
  const readings = (names, point) =>
    names.flatMap((name) => channels(name).map(([letter, own]) => [name, letter, own.points?.[point]]));

  return {
    alarms,
    alarmsAt,
    evaluator,
    readings,
    section: (owner, name) => evaluator(owner).sections?.[name] ?? SECTION,
    doubt: (owner, name) =>
      DOUBTS.find((doubt) => channels(owner).some(([, own]) => own.sections?.[name].doubt === doubt)),
    crossing: (owner) => evaluator(owner).crossing ?? "unknown",
    controller: (name) => controllers.get(name) ?? { ...STALE, state: "unknown" },
    point: (names, name) => ({
      damped: readings(names, name).some(([, , point]) => point?.damped),
      troubled: alarmsAt(names, "points", name).length > 0,
    }),
  };
}
