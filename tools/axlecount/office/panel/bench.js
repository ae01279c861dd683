// Buttons that send trains and break things. Only an office on benches answers them.

import { ask } from "./api.js";
import { html } from "./dom.js";
import { say, word } from "./words.js";

export function benchControls(evaluator, broken) {
  const note = html("span", { role: "status" });

  function button(action, text) {
    const node = html("button", { "data-action": action }, text);
    const show = (now) => action in now && node.setAttribute("aria-pressed", now[action]);
    node.onclick = () =>
      ask("/api/bench", { evaluator, action }).then(
        (answer) => {
          note.textContent = "";
          show(answer[evaluator]);
        },
        (error) => (note.textContent = word("errors", error.message)),
      );
    show(broken);
    return node;
  }

  function breakage(signal) {
    const [, channel, name, part] = signal.match(/^(?:([AB]):)?(?:(.*)\.)?(\w+)$/);
    return button(signal, say(`break_${part}`, { channel, name }));
  }
  const actions = ["train_forward", "train_backward", "key"].map((each) => button(each, say(each)));
  const breakages = Object.keys(broken).map(breakage);
  return html("div", { class: "row bench" }, say("bench_only"), ...actions, ...breakages, note);
}
