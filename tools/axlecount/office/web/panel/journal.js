// One book of the journal, a page at a time. Its filters stand in the address, so a view can be kept.

import { ask, follower, withQuery } from "./api.js";
import { card, html, labelled, localTime, option, setAttribute, setChildren } from "./dom.js";
import { attemptTable, eventTable } from "./events.js";
import { say, word } from "./words.js";

const FOLLOW_EVERY_MS = 1500;
const TOPICS = ["alarms", "faults", "resets", "traffic"];
const TIMES = ["since", "until"];
const BOOKS = {
  events: {
    menus: ["evaluator", "section", "point", "topic", "kind", "operator"],
    kinds: "events",
    draw: eventTable,
  },
  attempts: { menus: ["evaluator", "section", "kind", "operator"], kinds: "kinds", draw: attemptTable },
};

export function journalView(plan, book) {
  const { menus, kinds, draw } = BOOKS[book];
  const fields = Object.fromEntries([
    ...TIMES.map((name) => [
      name,
      html("input", { name, type: "datetime-local", step: 1, onchange: refilter }),
    ]),
    ...menus.map((name) => [name, html("select", { name, onchange: refilter })]),
  ]);
  const list = html("div", { class: "scrolls entries" });
  const older = html("button", {}, say("older"));
  const newest = html("button", { onclick: () => go(filters) }, say("newest"));
  const csv = html("a", { class: "export" }, say("export"));
  const elsewhere =
    book === "attempts" ? [html("a", { href: "#events?topic=resets" }, say("other_resets"))] : [];
  const node = card(
    {},
    html(
      "div",
      { class: "row filters" },
      ...Object.entries(fields).map(([name, field]) => labelled(say(name), field)),
    ),
    html(
      "div",
      { class: "row" },
      newest,
      older,
      html("button", { onclick: () => go({}) }, say("no_filter")),
      csv,
      ...elsewhere,
    ),
    list,
  );
  let [filters, shownFor, choices] = [{}, null, {}];

  const go = (query) => (location.hash = withQuery(book, query));
  const follow = follower(
    FOLLOW_EVERY_MS,
    (answer) => {
      older.disabled = !answer.older;
      older.onclick = () => go({ ...filters, before: answer.older });
      setChildren(list, draw(answer.entries));
    },
    (error) => setChildren(list, word("errors", error.message)),
  );

  function refilter({ target: { name, value } }) {
    const lastOfSecond = name === "until" ? 999 : 0;
    go({
      ...filters,
      [name]: value && TIMES.includes(name) ? new Date(value).getTime() + lastOfSecond : value,
    });
  }

  function fillMenus() {
    const offered = { ...choices, topic: TOPICS };
    if (book === "attempts") offered.kind = plan.evaluators.flatMap((each) => each.kinds);
    for (const name of menus) {
      const group = { topic: "topics", kind: kinds }[name];
      const values = new Set([...(offered[name] ?? []), filters[name]].filter(Boolean));
      const options = [...values].map((value) => option(value, group ? word(group, value) : value));
      setChildren(fields[name], option("", say("all")), ...options);
      fields[name].value = filters[name] ?? "";
    }
  }

  function update(_, query) {
    const path = withQuery(`/api/journal/${book}`, query);
    if (path !== shownFor) {
      shownFor = path;
      filters = { ...query, before: "" };
      for (const name of TIMES.filter((each) => fields[each] !== document.activeElement)) {
        fields[name].value = Number(filters[name]) > 0 ? localTime(Number(filters[name])) : "";
      }
      newest.disabled = !query.before;
      setAttribute(csv, "href", withQuery(`/api/journal/${book}.csv`, filters));
      fillMenus();
    }
    follow(path);
  }

  const enter = () =>
    ask("/api/journal/choices").then(
      (answer) => fillMenus((choices = answer)),
      () => {},
    );
  return { node, update, enter };
}
