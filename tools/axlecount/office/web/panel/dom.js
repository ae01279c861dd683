// Builds elements. Text always goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Leaves equal text alone, so that a selection in it survives.
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function setAttribute(node, name, value) {
  if (node.getAttribute(name) !== `${value}`) node.setAttribute(name, value);
}

// Leaves an equal tree alone, so that a click or the focus in it is not lost.
export function setChildren(node, ...children) {
  const next = html("div", {}, ...children);
  if (node.innerHTML !== next.innerHTML) node.replaceChildren(...next.childNodes);
}

export function table(heads, rows) {
  const row = (tag, cells) =>
    html("tr", { class: cells.mark ?? "" }, ...cells.map((cell) => html(tag, {}, cell ?? "")));
  return html("table", {}, row("th", heads), ...rows.map((cells) => row("td", cells)));
}

export const option = (value, text = value) => html("option", { value }, text);

export const labelled = (text, control) => html("label", { class: "field" }, html("span", {}, text), control);

export const card = (attributes, ...children) =>
  html("section", { class: "card", ...attributes }, ...children);

// Pairs of a term and its value. A pair with no value is left out.
export const facts = (pairs) =>
  html(
    "dl",
    {},
    ...pairs
      .filter(([, value]) => value)
      .flatMap(([term, value]) => [html("dt", {}, term), html("dd", {}, value)]),
  );

// The value of a datetime-local field, in the browser's time zone.
export function localTime(ms) {
  return new Date(ms - new Date(ms).getTimezoneOffset() * 60000).toISOString().slice(0, 19);
}
