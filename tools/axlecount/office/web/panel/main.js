// Keeps the page up to date. What has not been confirmed in time is shown as unknown.

import { alarmBar, alarmList } from "./alarms.js";
import { ask } from "./api.js";
import { followReset, requestWords, reset, second, signIn } from "./dialogs.js";
import { byId, html, setChildren, setText } from "./dom.js";
import { journalView } from "./journal.js";
import { maintenanceView } from "./maintenance.js";
import { pictureOf } from "./picture.js";
import { playbackView } from "./playback.js";
import { rehearsalControls } from "./rehearsal.js";
import { stationView } from "./station.js";
import { trendsView } from "./trends.js";
import { say, speak, word } from "./words.js";

const ASK_EVERY_MS = 330;
const DRAW_EVERY_MS = 250;
const PATIENCE_MS = 2500;
const FAILURE_SHOWN_MS = 6000;

const plan = await ask("/api/plan");
plan.bench &&= await ask("/api/bench/offer");
let news = { evaluators: [], waiting: [], operator: null, askedAt: performance.now(), askedOn: 0 };
let views, entered, showAlarms;
let failure = { untilMs: 0 };

// The page's own clock may stand still while the computer sleeps, and the calendar may be set back.
const ageMs = () => Math.max(performance.now() - news.askedAt, Date.now() - news.askedOn);

function present() {
  const age = ageMs();
  const holds = (unit) => age < unit.fresh_ms || (unit.problem && age < PATIENCE_MS);
  return { ...pictureOf(news, holds), current: age < PATIENCE_MS };
}

const signedIn = (action) => (news.operator ? action() : signIn(action));

const order = (path, body) =>
  signedIn(() =>
    ask(path, body).catch(
      (error) => (failure = { why: error.message, untilMs: performance.now() + FAILURE_SHOWN_MS }),
    ),
  );

const acknowledge = (id) => order("/api/alarms/acknowledge", { id });

function waitingRow(request) {
  const withdraw = () => order("/api/reset/second", { number: request.number, agrees: false });
  return html(
    "div",
    { class: "request row", "data-number": request.number },
    requestWords(request),
    html("button", { onclick: () => signedIn(() => second(request)) }, say("confirm_second")),
    html("button", { onclick: withdraw }, say("withdraw")),
  );
}

function alarmsView() {
  const list = alarmList("alarms", "no_alarm", acknowledge);
  return {
    node: list.node,
    update: (picture) => list.update(picture.alarms, picture.current && !plan.archive),
  };
}

function trackView() {
  const onReset = (name, section) =>
    signedIn(() =>
      reset(
        plan.evaluators.find((each) => each.name === name),
        section,
      ),
    );
  const station = stationView(plan, onReset);
  const parts = [station, alarmsView(), ...(plan.bench ? [rehearsalControls(plan, station.crossings)] : [])];
  const [top, ...others] = parts.map((part) => part.node);
  const node = html(
    "div",
    {},
    top,
    html("div", { class: "beneath" }, ...station.crossings.map((each) => each.node), ...others),
  );
  return { node, update: (picture) => parts.forEach((part) => part.update(picture)) };
}

function drawFrame(picture, view) {
  for (const link of document.querySelectorAll("nav a"))
    link.ariaCurrent = link.hash === `#${view}` ? "page" : null;
  const silent = news.askedOn && !picture.current;
  const trouble = silent
    ? "office_silent"
    : news.journal_fails
      ? "journal_fails"
      : performance.now() < failure.untilMs && failure.why;
  byId("trouble").hidden = !trouble;
  setText(byId("trouble"), trouble ? word("errors", trouble) : "");
  showAlarms(picture.alarms, byId("sound").checked);
  setText(byId("alarm-count"), `${picture.alarms.length || ""}`);
  setText(byId("operator"), news.operator ?? "");
  byId("sign-in").hidden = Boolean(news.operator) || plan.archive;
  byId("sign-out").hidden = !news.operator;
  setChildren(byId("waiting"), ...news.waiting.map(waitingRow));
}

function draw() {
  const [name, query] = location.hash.slice(1).split("?");
  const view = Object.hasOwn(views, name) ? name : plan.archive ? "playback" : "track";
  if (entered !== views[view]) {
    entered = views[view];
    byId("view").replaceChildren(entered.node);
    entered.enter?.();
  }
  const picture = present();
  drawFrame(picture, view);
  followReset(picture);
  entered.update(picture, Object.fromEntries(new URLSearchParams(query)));
}

async function build(language) {
  await speak(language, plan.words);
  views = {
    track: trackView(),
    alarms: alarmsView(),
    maintenance: maintenanceView(plan),
    trends: trendsView(plan, acknowledge),
    events: journalView(plan, "events"),
    attempts: journalView(plan, "attempts"),
    playback: playbackView(plan),
  };
  const title = plan.bench ? `${say("rehearsal")}: ${plan.name}` : plan.name;
  showAlarms = alarmBar(byId("alarm"), title, acknowledge);
  byId("language").value = language;
  draw();
}

async function follow() {
  const asked = { askedAt: performance.now(), askedOn: Date.now() };
  try {
    news = { ...(await ask("/api/state", null, PATIENCE_MS)), ...asked };
    if (news.run !== plan.run)
      location.reload(); // a restarted office may have other sites
    else if (document.hidden) draw(); // its timer is slowed, and the title must tell of an alarm
  } catch {
    // The last news go stale by themselves.
  }
  setTimeout(follow, ASK_EVERY_MS);
}

byId("office").textContent = plan.name;
byId("rehearsal-mark").hidden = !plan.bench;
byId("archive-mark").hidden = !plan.archive;
byId("sign-in").onclick = () => signIn();
byId("sign-out").onclick = () => ask("/api/sign-out", {});
byId("sound").checked = localStorage.sound !== "false";
byId("sound").onchange = ({ target }) => (localStorage.sound = target.checked);
byId("language").onchange = ({ target }) => build((localStorage.language = target.value));
await build(localStorage.language ?? plan.language);
document.onvisibilitychange = window.onhashchange = document.onclick = draw;
setInterval(draw, DRAW_EVERY_MS);
follow();
