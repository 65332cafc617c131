// The groups and inputs of the model's form, as the server lays them out.
import { button, fill, h, select } from "./dom.js";
import { keyed } from "./parts.js";

export const idOf = (key) => `key-${encodeURIComponent(key.join("."))}`;

/** `edit` takes a key with its new text, or with an action. `opened` holds the ids of the open "More" parts. */
export function groupElement(group, edit, opened, isEntry = false) {
  const id = idOf(group.key);
  const isPlain = (input) => input.common || (input.value !== "" && !opened.has(id));
  const [first, rest] = [true, false].map((wanted) => group.inputs.filter((input) => isPlain(input) === wanted));
  const grid = (inputs) =>
    h(
      "div.fields",
      null,
      inputs.map((input) => inputElement(input, edit)),
    );
  const depth = group.key.length;
  const action = (label, action, key, name) =>
    button(label, () => edit({ key, action }), { class: "small", "aria-label": name });
  const ontoggle = (event) => opened[event.target.open ? "add" : "delete"](id);
  const more = h("summary", null, `More settings (${rest.length})`);
  return h(
    depth > 1 ? "div.group" : "section.card",
    { id, class: isEntry ? `entry depth-${depth}` : "", role: "group", "aria-label": group.title },
    depth <= 2 && h(depth > 1 ? "h3" : "h2", null, group.title),
    group.help && h("p.quiet", null, group.help),
    h("div.error", { "data-for": id }),
    first.length > 0 && grid(first),
    isEntry && h("div.remove", null, action("Remove", "remove", group.key, `Remove ${group.title.toLowerCase()}`)),
    group.groups.map((inner) => groupElement(inner, edit, opened, Boolean(group.adds))),
    group.adds && action(`+ Add a ${group.adds}`, "add", [...group.key, group.groups.length]),
    rest.length > 0 && h("details", { open: opened.has(id), ontoggle }, more, grid(rest)),
  );
}

function inputElement(input, edit) {
  const { key, label, help, example, kind, value, choices } = input;
  const id = idOf(key);
  const set = (text) => edit({ key, text });
  const shared = { id, "data-focus": id, "aria-describedby": `${id}-error ${id}-help` };
  const notes = [h("div.error", { id: `${id}-error`, "data-for": id }), h("small", { id: `${id}-help` }, help)];
  if (kind === "ticks") {
    const onchange = () => set([...box.querySelectorAll(":checked")].map((tick) => tick.value).join(";"));
    const tick = (name) => {
      const properties = {
        type: "checkbox",
        value: name,
        checked: value.split("; ").includes(name),
        "data-focus": id + name,
      };
      return h("label.tick", null, h("input", properties), name);
    };
    const box = h(
      "fieldset.field",
      { ...shared, onchange },
      h("legend", null, label),
      h("div.ticks", null, choices.map(tick)),
      notes,
    );
    return box;
  }
  if (kind === "flag") {
    const onchange = (event) => set(String(event.target.checked));
    const box = h("input", { ...shared, type: "checkbox", checked: value === "true", onchange });
    return h("div.field.flag", null, h("label.tick", null, box, label), notes);
  }
  const options = [...new Set(["", ...choices, value])].map((choice) => [
    choice,
    choice || `${example || "automatic"} (default)`,
  ]);
  const isDate = kind === "date" && /^(\d{4}-\d\d-\d\d)?$/.test(value);
  const typed = { type: isDate ? "date" : "text", value, placeholder: example, autocomplete: "off", spellcheck: false };
  const control =
    kind === "choice"
      ? select(options, value, set, shared)
      : h("input", { ...shared, ...typed, oninput: (event) => set(event.target.value) });
  return h("div.field", { title: key.join(".") }, h("label", { htmlFor: id }, label), control, notes);
}

/** Put each problem beside its field, or else its nearest group. Returns those that have no place. */
export function showProblems(form, problems) {
  const slots = new Map([...form.querySelectorAll("[data-for]")].map((slot) => [slot.dataset.for, fill(slot)]));
  for (const control of form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
  return problems.filter(({ key, text }) => {
    const heads = (key ?? []).map((_, cut) => idOf(key.slice(0, key.length - cut)));
    const within = (head) => (slots.has(head) ? head : [...slots.keys()].find((id) => id.startsWith(`${head}.`)));
    const id = slots.has(`${heads[0]}.mean`) ? `${heads[0]}.mean` : heads.map(within).find(Boolean);
    if (!id) return true;
    const slot = slots.get(id);
    slot.append(h("p", null, keyed(text[0].toUpperCase() + text.slice(1))));
    if (slot.id) form.querySelector(`[id="${id}"]`).setAttribute("aria-invalid", "true");
    slot.closest("details")?.setAttribute("open", "");
    return false;
  });
}

export function focusField(form, key) {
  const control = form.querySelector(`[id="${idOf(key)}"], [id="${idOf(key)}.mean"]`);
  control?.closest("details")?.setAttribute("open", "");
  control?.focus();
}

/** What a group looks like, whatever is typed in it. */
export function shapeOf(group) {
  return JSON.stringify(group, (name, value) => (name === "value" ? undefined : value));
}
