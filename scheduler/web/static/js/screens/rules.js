// The model's form. Edits are checked as they are typed, and reach the file on Save.
import { call, inTurn } from "../api.js";
import { app, refresh } from "../app.js";
import { button, count, fill, h, keepingFocus } from "../dom.js";
import { groupElement, idOf, shapeOf, showProblems } from "../form.js";
import { bullets, heading, notice } from "../parts.js";
import { saveBar } from "../saving.js";

const PAUSE = 600; // milliseconds without typing, before a check

export default async function rules(signal) {
  let view = await call("edit_rules");
  let edits = [];
  let timer;
  const [queue, opened, drawnGroups] = [inTurn(), new Set(), new Map()];
  const [form, others] = [h("div.stack"), h("div")];
  const bar = saveBar({ hasUnsaved: () => edits.length > 0, save, next: ["Next: the people", "people"], signal });

  function edit(change) {
    const last = edits.at(-1);
    if (last && !last.action && !change.action && idOf(last.key) === idOf(change.key)) edits.pop();
    edits.push(change);
    clearTimeout(timer);
    bar.show("warn", "Not saved yet.");
    if (!change.action) return void (timer = setTimeout(() => send(false).catch(bar.failed), PAUSE));
    // Entries are known by their place, so nothing may be typed until the list has been drawn again.
    form.inert = true;
    const sent = send(false).catch((error) => (edits.pop(), bar.failed(error)));
    sent.then(() => {
      form.inert = false;
      const list = document.getElementById(idOf(change.key.slice(0, -1)));
      const entry = change.action === "add" && document.getElementById(idOf(change.key));
      (entry ? entry.querySelector("input") : list?.querySelector(":scope > button"))?.focus();
    });
  }

  function send(save) {
    clearTimeout(timer);
    return queue(async () => {
      const sent = [...edits];
      view = await call("edit_rules", { edits: sent, version: view.version, save });
      const later = edits.filter((change) => !sent.includes(change));
      if (view.saved) edits = later;
      if (!later.length) draw(save);
    });
  }

  async function save() {
    await send(true);
    if (view.saved) await refresh();
    else form.querySelector("[aria-invalid]")?.focus();
  }

  function draw(wasSaving) {
    for (const group of view.form) {
      const [id, shape] = [idOf(group.key), shapeOf(group)];
      const old = drawnGroups.get(id);
      if (old?.shape === shape) continue;
      const element = groupElement(group, edit, opened);
      keepingFocus(form, () => (old ? old.element.replaceWith(element) : form.append(element)));
      drawnGroups.set(id, { shape, element });
    }
    const unplaced = showProblems(form, view.problems).map((problem) => problem.text);
    fill(others, unplaced.length > 0 && notice("bad", bullets(unplaced)));
    const faults = view.problems.length && `${count(view.problems.length, "problem")} to put right.`;
    const file = app.overview.file.split(/[\\/]/).at(-1);
    const state = edits.length ? (wasSaving ? "Not saved." : "Not saved yet.") : `Saved in ${file}.`;
    bar.show(faults ? "bad" : edits.length ? "warn" : "good", `${state} ${faults || ""}`);
  }

  function jumpTo({ key }) {
    const section = document.getElementById(idOf(key));
    section.scrollIntoView();
    section.querySelector("input, select, button, summary").focus({ preventScroll: true });
  }

  draw(false);
  const contents = h(
    "nav.contents",
    { "aria-label": "Sections" },
    view.form.map((it) => button(it.title, () => jumpTo(it))),
  );
  const title = heading(
    "Rules",
    "The target, the shifts and what people may work. An empty field means what it shows in grey.",
  );
  return [title, others, h("div.with-contents", null, contents, form), bar.element];
}
