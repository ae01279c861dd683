// Signing in, and the two steps of a reset.

import { ask } from "./api.js";
import { byId, html } from "./dom.js";
import { result, say, word } from "./words.js";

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
  byId("reset-title").textContent = title;
  byId("reset-summary").textContent = summary;
  byId("reset-submit").textContent = say(button);
  byId("reset-kinds").hidden = !kinds;
  byId("reset-check").hidden = byId("reset-check").disabled = !check;
  byId("reset-reason").hidden = byId("reset-reason").lastChild.disabled = !reason;
}

async function send(path, body) {
  byId("reset-check").disabled = true;
  const answer = await ask(path, { ...body, track_checked: true }).catch((error) => {
    byId("reset-check").disabled = false;
    throw error.message === "office_silent" ? new Error("outcome_unknown") : error;
  });
  byId("reset-submit").hidden = true;
  const text = say("attempt", { number: answer.number, result: result(answer.result) });
  return [text, ["accepted", "awaiting_second"].includes(answer.result)];
}

function choice(kind, outlook, chosen) {
  const radio = html("input", { type: "radio", name: "kind", value: kind, required: "" });
  radio.defaultChecked = chosen;
  const refusal = outlook && outlook !== "accepted";
  const hints = [word("effects", kind)];
  if (refusal) hints.push(say("would_refuse", { why: word("results", outlook) }));
  const lines = hints.map((hint) => html("span", { class: "hint" }, hint));
  return html("label", { class: "choice" }, radio, " ", word("kinds", kind), ...lines);
}

export function reset(plan, section, outlooks) {
  const names = { evaluator: plan.name, section };
  let ticket = null;
  byId("reset-kinds").replaceChildren(
    ...plan.kinds.map((kind) => choice(kind, outlooks[kind], kind === "preparatory")),
  );
  showStep(say("step_one", names), "", "go_on", { kinds: true });
  open(byId("reset-dialog"), async (fields) => {
    const kind = fields.kind.value;
    if (ticket) return send("/api/reset/confirm", { ticket, kind, reason: fields.reason.value });
    ({ ticket } = await ask("/api/reset/begin", names));
    const summary = `${word("kinds", kind)}. ${word("effects", kind)}`;
    showStep(say("step_two", names), summary, "send", { check: true, reason: true });
  });
}

export const requestWords = (request) =>
  say("asks", { ...request, kind: word("kinds", request.kind) });

export function second(request) {
  showStep(say("second_step", request), requestWords(request), "send", { check: true });
  open(byId("reset-dialog"), () => send("/api/reset/second", { number: request.number, agrees: true }));
}
