// Building the page. Strings always become text, so that no name or heading can become markup.

export function h(tag, properties, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  fill(element, children); // first, as a select's value needs its options
  for (const [key, value] of Object.entries(properties ?? {})) {
    if (value === undefined || value === null) continue;
    if (key === "class") classes.push(...value.split(" ").filter(Boolean));
    else if (key.includes("-") || ["role", "style", "list"].includes(key)) element.setAttribute(key, value);
    else element[key] = value;
  }
  element.classList.add(...classes);
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(
    ...children.flat(Infinity).filter((child) => child instanceof Node || typeof child === "string"),
  );
  return element;
}

/** The report's own charts, which the server has drawn and escaped. */
export function drawn(html) {
  return h("div.drawn", { innerHTML: html });
}

export function button(label, onclick, properties) {
  return h("button", { type: "button", onclick, ...properties }, label);
}

/** `options` are pairs of a value and its label. */
export function select(options, value, onchange, properties) {
  const entries = options.map(([value, label]) => h("option", { value }, label));
  return h("select", { value, onchange: (event) => onchange?.(event.target.value), ...properties }, entries);
}

export function labelled(label, control) {
  return h("label.field", null, h("span", null, label), control);
}

/** Redraw part of the page, and leave the focus on the control that has the same `data-focus`. */
export function keepingFocus(container, redraw) {
  const name = container.contains(document.activeElement) && document.activeElement.dataset.focus;
  redraw();
  if (!name) return;
  const successor = container.querySelector(`[data-focus="${CSS.escape(name)}"]:not(:disabled)`);
  (successor ?? container.querySelector("[data-focus]:not(:disabled)"))?.focus({ preventScroll: true });
}

export function say(text) {
  document.getElementById("said").textContent = text;
}

export function count(number, noun, plural = `${noun}s`) {
  return `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;
}
