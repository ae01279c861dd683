// Keeps the page up to date. What has not been confirmed in time is shown as unknown.

import { ask } from "./api.js";
import { benchControls } from "./bench.js";
import { requestWords, reset, second, signIn } from "./dialogs.js";
import { byId, html, setChildren, setText } from "./dom.js";
import { journalView } from "./journal.js";
import { maintenanceCard } from "./maintenance.js";
import { trackCard } from "./track.js";
import { say, speak, word } from "./words.js";

const ASK_EVERY_MS = 200;
const DRAW_EVERY_MS = 100;
const PATIENCE_MS = 2500;
const VIEWS = ["track", "maintenance", "events", "attempts"];

const plan = await ask("/api/plan");
let news = { evaluators: [], waiting: [], operator: null, askedAt: performance.now(), askedOn: 0 };
let cards, showJournal;

// The page's own clock may stand still while the computer sleeps, and the calendar may be set back.
const ageMs = () => Math.max(performance.now() - news.askedAt, Date.now() - news.askedOn);

function current(each) {
  const shown = news.evaluators.find(({ name }) => name === each.name);
  if (shown && (ageMs() < shown.fresh_ms || (shown.problem && ageMs() < PATIENCE_MS))) return shown;
  const section = { state: "unknown", axles: null, direction: "none", cause: null, resets: {} };
  const problem = "stale";
  return {
    problem,
    crossing: "unknown",
    sections: Object.fromEntries(each.rows.flat().map((piece) => [piece.section, section])),
    channels: { A: { problem }, B: { problem } },
  };
}

const signedIn = (action) => (news.operator ? action() : signIn(action));

function waitingRow(request) {
  const withdraw = () => ask("/api/reset/second", { number: request.number, agrees: false });
  return html(
    "div",
    { class: "request row", "data-number": request.number },
    requestWords(request),
    html("button", { onclick: () => signedIn(() => second(request)) }, say("confirm_second")),
    html("button", { onclick: () => signedIn(withdraw) }, say("withdraw")),
  );
}

function draw() {
  const view = VIEWS.find((name) => location.hash === `#${name}`) ?? "track";
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${view}` ? "page" : null;
  }
  for (const name of Object.keys(cards)) byId(`${name}-view`).hidden = name !== view;
  byId("journal-view").hidden = view in cards;
  if (view in cards) plan.evaluators.forEach((each, n) => cards[view][n].update(current(each)));
  else showJournal(view);
  const silent = news.askedOn && ageMs() > PATIENCE_MS;
  byId("alarm").hidden = !silent && !news.journal_fails;
  setText(byId("alarm"), word("errors", silent ? "office_silent" : "journal_fails"));
  setText(byId("operator"), news.operator ?? "");
  byId("sign-in").hidden = Boolean(news.operator);
  byId("sign-out").hidden = !news.operator;
  setChildren(byId("waiting"), ...news.waiting.map(waitingRow));
}

async function build(language) {
  const broken = plan.bench && (await ask("/api/bench"));
  await speak(language, plan.english);
  const onReset = (each) => (section) =>
    signedIn(() => reset(each, section, current(each).sections[section].resets));
  cards = {
    track: plan.evaluators.map((each) => trackCard(each, onReset(each))),
    maintenance: plan.evaluators.map(maintenanceCard),
  };
  for (const [name, list] of Object.entries(cards)) {
    byId(`${name}-view`).replaceChildren(...list.map((card) => card.node));
  }
  plan.evaluators.forEach(({ name }, n) => {
    if (broken) cards.track[n].node.append(benchControls(name, broken[name]));
  });
  showJournal = journalView(plan);
  byId("language").value = language;
  draw();
}

async function follow() {
  const asked = { askedAt: performance.now(), askedOn: Date.now() };
  try {
    news = { ...(await ask("/api/state", null, PATIENCE_MS)), ...asked };
    if (news.run !== plan.run) location.reload(); // a restarted office may have other sites
  } catch {
    // The last news go stale by themselves.
  }
  setTimeout(follow, ASK_EVERY_MS);
}

document.title = byId("office").textContent = plan.name;
byId("sign-in").onclick = () => signIn();
byId("sign-out").onclick = () => ask("/api/sign-out", {});
byId("language").onchange = ({ target }) => build((localStorage.language = target.value));
await build(localStorage.language ?? plan.language);
document.onvisibilitychange = window.onhashchange = draw;
setInterval(draw, DRAW_EVERY_MS);
follow();
