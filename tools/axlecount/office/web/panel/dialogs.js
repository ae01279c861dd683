// Signing in, and the two steps of a reset.

import { ask } from "./api.js";
import { cautionList, cautions } from "./detail.js";
import { byId, html, setChildren, setText } from "./dom.js";
import { remedy, result, say, word } from "./words.js";

// Shows the dialog. `submit` may return the outcome to show, as [text, good].
function open(dialog, submit) {
  const form = dialog.querySelector("form");
  const outcome = dialog.querySelector(".outcome");
  const button = dialog.querySelector(".primary");
  form.reset();
  outcome.textContent = "";
  button.hidden = false;
  dialog.querySelector(".close").onclick = () => dialog.close();
  const handler = async (event) => {
    event.preventDefault();
    button.disabled = true;
    outcome.textContent = "";
    const shown = await submit(form.elements).catch((error) => [word("errors", error.message)]);
    button.disabled = false;
    if (form.onsubmit !== handler) return; // it has been opened again for something else
    outcome.textContent = shown?.[0] ?? "";
    outcome.classList.toggle("good", Boolean(shown?.[1]));
  };
  form.onsubmit = handler;
  dialog.showModal();
}

export function signIn(then = () => {}) {
  const dialog = byId("sign-in-dialog");
  open(dialog, async ({ operator, passphrase }) => {
    await ask("/api/sign-in", { name: operator.value, passphrase: passphrase.value });
    passphrase.value = "";
    dialog.close();
    then();
  });
}

function showStep(title, summary, button, { kinds = false, check = false, reason = false }) {
  if (!byId("reset-dialog").open) byId("reset-cautions").replaceChildren();
  byId("reset-title").textContent = title;
  byId("reset-summary").textContent = summary;
  byId("reset-submit").textContent = say(button);
  byId("reset-kinds").hidden = !kinds;
  byId("reset-check").hidden = byId("reset-check").disabled = !check;
  byId("reset-reason").hidden = byId("reset-reason").lastChild.disabled = !reason;
}

async function send(path, body, kind) {
  byId("reset-check").disabled = true;
  const answer = await ask(path, { ...body, track_checked: true }).catch((error) => {
    byId("reset-check").disabled = false;
    throw error.message === "office_silent" ? new Error("outcome_unknown") : error;
  });
  byId("reset-submit").hidden = true;
  const text = say("attempt", { number: answer.number, result: result(answer.result) });
  const next = kind === "lift" && answer.result === "accepted" ? say("lifted") : remedy(answer.result);
  return [`${text} ${next}`.trim(), ["accepted", "awaiting_second"].includes(answer.result)];
}

const effect = (kind) => word("effects", kind) + (kind === "preparatory" ? ` ${say("sweep_limits")}` : "");

function choice(kind, isDeadEnd) {
  const radio = html("input", { type: "radio", name: "kind", value: kind, required: "" });
  const hints = [effect(kind), ...(kind === "preparatory" && isDeadEnd ? [say("dead_end")] : [])];
  const lines = hints.map((hint) => html("span", { class: "hint" }, hint));
  const refusal = html("span", { class: "hint refusal", "data-kind": kind });
  return html(
    "label",
    { class: "choice" },
    radio,
    " ",
    html("b", {}, word("kinds", kind)),
    ...lines,
    refusal,
  );
}

let concerned = null; // the evaluator and section of the open dialog

// Keeps the dialog's cautions and refusals as current as the plan behind it.
export function followReset(picture) {
  if (!byId("reset-dialog").open) return;
  const { evaluator, section } = concerned;
  const { resets, lift } = picture.section(evaluator, section);
  setChildren(byId("reset-cautions"), ...cautionList(cautions(picture, evaluator, section)));
  for (const line of byId("reset-kinds").querySelectorAll(".refusal")) {
    const outlook = { ...resets, lift }[line.dataset.kind] ?? "accepted";
    const why = say("would_refuse", { why: word("results", outlook) });
    setText(line, outlook === "accepted" ? "" : `${why} ${remedy(outlook)}`);
  }
}

// No kind is chosen beforehand: none of them is safe without a look at the track.
export function reset(plan, section) {
  const names = (concerned = { evaluator: plan.name, section });
  const isDeadEnd = plan.dead_ends.includes(section);
  const kinds = plan.kinds.filter((kind) => kind !== "lift" || isDeadEnd || plan.lifts_anywhere);
  let ticket = null;
  byId("reset-kinds").replaceChildren(...kinds.map((kind) => choice(kind, isDeadEnd)));
  showStep(say("step_one", names), "", "go_on", { kinds: true });
  open(byId("reset-dialog"), async (fields) => {
    const kind = new FormData(fields.reason.form).get("kind");
    if (ticket) return send("/api/reset/confirm", { ticket, kind, reason: fields.reason.value }, kind);
    ({ ticket } = await ask("/api/reset/begin", names));
    const summary = `${word("kinds", kind)}. ${effect(kind)}`;
    showStep(say("step_two", names), summary, kind === "lift" ? "send_lift" : "send", {
      check: true,
      reason: true,
    });
  });
}

export const requestWords = (request) => say("asks", { ...request, kind: word("kinds", request.kind) });

export function second(request) {
  const { number, kind } = request;
  concerned = request;
  const summary = `${requestWords(request)}\n${effect(kind)}`;
  showStep(say("second_step", request), summary, kind === "lift" ? "send_lift" : "send", { check: true });
  open(byId("reset-dialog"), () => send("/api/reset/second", { number, agrees: true }, kind));
}
