// How each point and board of an evaluator has changed over time, and what is warned of.

import { alarmList } from "./alarms.js";
import { follower, withQuery } from "./api.js";
import { card, html, labelled, option, setChildren } from "./dom.js";
import { plot } from "./plot.js";
import { say, word } from "./words.js";

const FOLLOW_EVERY_MS = 10000;
const PERIODS_H = { hour: 1, day: 24, week: 168, month: 744, year: 8784 };

function group(title, trends) {
  const plots = Object.entries(trends).map(([name, series]) => plot(name, word("trends", name), series));
  return html("div", {}, html("h3", {}, title), html("div", { class: "plots" }, ...plots));
}

export function trendsView(plan, onAcknowledge) {
  const onchange = () =>
    (location.hash = withQuery("trends", { evaluator: evaluator.value, hours: period.value }));
  const evaluator = html(
    "select",
    { onchange },
    ...plan.evaluators.map(({ name, points }) => option(name, `${name} (${points.join(", ")})`)),
    ...plan.controllers.map(({ name, in_journal }) => option(in_journal, say("controller_named", { name }))),
  );
  const period = html(
    "select",
    { onchange },
    ...Object.entries(PERIODS_H).map(([name, hours]) => option(hours, word("periods", name))),
  );
  const warnings = alarmList("warnings", "no_warning", onAcknowledge);
  const plots = html("div");
  const menus = html(
    "div",
    { class: "row filters" },
    labelled(say("pair"), evaluator),
    labelled(say("period"), period),
  );
  const node = html(
    "div",
    {},
    warnings.node,
    card({}, menus, html("p", { class: "hint" }, say("trends_note")), plots),
  );
  const follow = follower(
    FOLLOW_EVERY_MS,
    ({ points, boards }) =>
      setChildren(
        plots,
        ...Object.entries(points).map(([name, trends]) => group(say("point_named", { name }), trends)),
        ...Object.entries(boards).map(([name, trends]) => group(say("channel_named", { name }), trends)),
      ),
    (error) => setChildren(plots, word("errors", error.message)),
  );
  let [shownFor, first] = [null, null]; // the page opens on a pair that is warned of

  function update(picture, query) {
    const warned = picture.alarms.filter((each) => each.severity === "warning");
    first ??= warned.flatMap((each) => each.evaluators)[0] ?? plan.evaluators[0].name;
    const chosen = { evaluator: query.evaluator ?? first, hours: query.hours ?? PERIODS_H.week };
    const path = withQuery("/api/trends", chosen);
    if (path !== shownFor) [shownFor, evaluator.value, period.value] = [path, chosen.evaluator, chosen.hours];
    warnings.update(warned, picture.current);
    follow(path);
  }
  return { node, update, enter: () => (first = null) };
}
