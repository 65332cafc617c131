// Pieces that several screens use. Their look is the report's.
import { button, h } from "./dom.js";

const SIGNS = { good: "✓", warn: "!", bad: "✕" };
const LISTED = 8;
const KEY = /\b((?:demand|target|operation)\.(?!csv|xls|t[sx])[a-z_]+)/;

export function sign(tone) {
  return h("span.sign", { class: tone, "aria-hidden": "true" }, h("span", null, SIGNS[tone] ?? "i"));
}

/** Messages put a model's keys and names between backticks. A key with its table leads to its field. */
export function keyed(text) {
  const linked = (words) =>
    words.split(KEY).map((part, index) => (index % 2 ? h("a", { href: `#rules/${part}` }, part) : part));
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? h("code", null, linked(part)) : linked(part)));
}

export function heading(title, lead, ...actions) {
  const words = h("div", null, h("h1", null, title), lead && h("p.quiet", null, lead));
  return h("div.heading", null, words, h("div.row", null, actions));
}

export function card(title, ...content) {
  return h("section.card", null, title && h("h2", null, title), content);
}

export function link(label, step, kind = "") {
  return h("a.button", { href: `#${step}`, class: kind }, label);
}

export function notice(tone, ...content) {
  return h("div.notice", { class: tone }, sign(tone), h("div", null, content));
}

function verdict(answer) {
  const detail = answer.detail && h("p", null, keyed(answer.detail));
  return notice(answer.tone, h("strong.large", null, answer.verdict), detail);
}

export function figures(list) {
  const figure = ({ label, value, note, tone }) =>
    h("div", null, h("dt", null, label), h("dd.value", { class: tone }, value), h("dd", null, note));
  return h("dl.figures", null, list.map(figure));
}

export function bullets(items, show = keyed) {
  const list = (some) =>
    h(
      "ul",
      null,
      some.map((item) => h("li", null, show(item))),
    );
  const rest = items.slice(LISTED);
  const more = rest.length > 0 && h("details", null, h("summary", null, `and ${rest.length} more`), list(rest));
  return [list(items.slice(0, LISTED)), more];
}

export function table(header, rows) {
  const cell = (tag, text, scope) => h(tag, { scope, class: scope === "row" ? "text" : "" }, text);
  const head = h(
    "tr",
    null,
    header.map((text, index) => h("th", { scope: "col", class: index ? "" : "text" }, text)),
  );
  const body = rows.map(([label, ...rest]) =>
    h(
      "tr",
      null,
      cell("th", label, "row"),
      rest.map((it) => cell("td", it)),
    ),
  );
  return h("div.scroll", null, h("table.data", null, h("thead", null, head), h("tbody", null, body)));
}

/** All of an answer but its lists. */
export function headline(answer) {
  return [verdict(answer), figures(answer.figures), answer.remark && h("p.note", null, keyed(answer.remark))];
}

export function lists(answer, tag = "h3") {
  const filled = Object.entries(answer.lists).filter(([, items]) => items.length);
  return filled.map(([title, items]) => [h(tag, null, title), bullets(items)]);
}

export function empty(title, text, ...actions) {
  return h("div.card.empty", null, h("h1", null, title), h("p.quiet", null, text), h("div.row", null, actions));
}

export function waiting(text) {
  return h("p.waiting", { role: "status" }, text);
}

export function filePicker(label, take, properties) {
  const input = h("input", { type: "file", hidden: true, "aria-label": label });
  input.onchange = () => {
    const [file] = input.files;
    input.value = "";
    if (file) take(file);
  };
  return [button(label, () => input.click(), properties), input];
}

/** Resolves to whether the planner went ahead. */
export function ask(title, content, goAhead) {
  const actions = [
    button("Cancel", () => dialog.close()),
    button(goAhead, () => dialog.close("yes"), { class: "primary" }),
  ];
  const dialog = h("dialog", { "aria-label": title }, h("h2", null, title), content, h("div.row.end", null, actions));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => (dialog.remove(), resolve(dialog.returnValue === "yes"))));
}
