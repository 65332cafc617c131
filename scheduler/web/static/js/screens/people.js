// The people file as a table.
import { call, upload } from "../api.js";
import { app } from "../app.js";
import { button, count, fill, h, select } from "../dom.js";
import { ask, bullets, empty, filePicker, heading, keyed, link, notice } from "../parts.js";
import { saveBar } from "../saving.js";

const PAGE = 50;
const NEXT = ["Next: plan", "plan"];

export default async function people(signal) {
  let view, isChanged, page;
  let sought = "";
  const [screen, sheet, others] = [h("div"), h("div"), h("div")];
  const bar = saveBar({ hasUnsaved: () => isChanged, save, next: NEXT, signal });
  const columnOf = (field) => view.columns.findIndex((column) => column.field === field);

  function take(latest, atPage = 0) {
    [view, isChanged] = [latest, false];
    view.faults = new Map(view.rows.map((row, index) => [row, view.problems.filter((it) => it.row === index)]));
    const faulty = view.rows.findIndex((row) => view.faults.get(row).length);
    if (faulty >= 0) sought = "";
    page = faulty < 0 ? atPage : Math.floor(faulty / PAGE);
    draw();
  }

  async function save() {
    const hadFocus = screen.contains(document.activeElement);
    take(await call("save_people", { rows: view.rows, version: view.version }), page);
    if (hadFocus) (screen.querySelector("[aria-invalid]") ?? bar.element.querySelector("a")).focus();
  }

  async function use(file) {
    if (isChanged && !(await ask("Drop your changes?", h("p", null, "They are not saved."), "Drop them"))) return;
    take(await call("use_people", { file: file && (await upload(file)) }));
  }

  function changed() {
    isChanged = true;
    bar.show("warn", "Not saved yet.");
  }

  function add(members) {
    for (const { name, contract } of members) {
      view.rows.push(view.columns.map(({ field }) => ({ name, contract })[field] ?? ""));
    }
    [sought, page] = ["", Math.floor((view.rows.length - 1) / PAGE)];
    isChanged = true;
    draw();
    sheet.querySelector("tbody tr:last-child input")?.focus();
  }

  function draw() {
    const addOne = () => add([{ name: "", contract: view.contracts[0] }]);
    const fromPlan = async () => add((await call("show_roster", { plan: app.plan })).people);
    const picker = filePicker("Upload a list", use);
    if (!view.file && !view.rows.length) {
      const text = "To roster your own staff, with their leave, wishes and skills, list them here.";
      const ways = [picker, button("Type them in", addOne), app.plan && button("Start from the roster", fromPlan)];
      return fill(screen, empty("The plan chooses how many people to have", text, ways, link(...NEXT, "primary")));
    }
    const oninput = (event) => (([sought, page] = [event.target.value, 0]), drawSheet());
    const find = h("input", { type: "search", placeholder: "Find", "aria-label": "Find", value: sought, oninput });
    const unnamed = view.file && button("Plan without names", () => use(null));
    const title = heading(
      "People",
      "A cell can hold several entries, with “;” between them.",
      find,
      button("+ Add a person", addOne),
      picker,
      unnamed,
    );
    const unplaced = view.problems.filter((problem) => problem.row === null).map((problem) => problem.text);
    fill(others, unplaced.length > 0 && notice("bad", bullets(unplaced)));
    fill(screen, title, others, sheet, bar.element);
    drawSheet();
    const faults = view.problems.length ? ` ${count(view.problems.length, "problem")} to put right.` : "";
    if (isChanged) changed();
    else bar.show(faults ? "bad" : "good", `${count(view.rows.length, "person", "people")} in ${view.file}.${faults}`);
  }

  function drawSheet() {
    const found = view.rows.filter((row) => row.join("\n").toLowerCase().includes(sought.toLowerCase()));
    const pages = Math.max(Math.ceil(found.length / PAGE), 1);
    page = Math.min(page, pages - 1);
    const head = view.columns.map(({ label, help }) =>
      h("th", { scope: "col" }, label, h("small", null, help && `such as ${help}`)),
    );
    const rows = found.slice(page * PAGE, (page + 1) * PAGE).map(rowElement);
    const table = h("table.people", null, h("thead", null, h("tr", null, head, h("td"))), h("tbody", null, rows));
    const numbers = Array.from({ length: pages }, (_, index) => [
      index,
      `${index * PAGE + 1} to ${Math.min((index + 1) * PAGE, found.length)}`,
    ]);
    const turn = (value) => ((page = Number(value)), drawSheet(), sheet.querySelector(".pages select").focus());
    const pager = pages > 1 && h("label.row.pages", null, "Rows", select(numbers, page, turn));
    fill(sheet, h("div.card", null, pager, h("div.scroll", null, table)));
  }

  function rowElement(row) {
    const who = row[columnOf("name")] || "a new person";
    const cell = ({ field, label }, index) => {
      const faults = (view.faults.get(row) ?? []).filter((problem) => problem.column === index);
      const set = (text) => ((row[index] = text), changed());
      const named = { "aria-label": `${label} of ${who}`, "aria-invalid": faults.length ? "true" : null };
      const value = row[index].replace(/\s*\n\s*/g, ";");
      const control =
        field === "contract"
          ? select(
              [...new Set([value, ...view.contracts])].map((name) => [name, name]),
              value,
              set,
              named,
            )
          : h("input", { ...named, value, spellcheck: false, oninput: (event) => set(event.target.value) });
      return h(
        "td",
        null,
        control,
        h(
          "div.error",
          null,
          faults.map(({ text }) => h("p", null, keyed(text))),
        ),
      );
    };
    const remove = () => {
      view.rows.splice(view.rows.indexOf(row), 1);
      const neighbour = element.nextSibling ?? element.previousSibling;
      element.remove();
      neighbour?.querySelector("button").focus();
      changed();
    };
    const removal = button("✕", remove, { class: "small", "aria-label": `Remove ${who}` });
    const element = h("tr", null, view.columns.map(cell), h("td", null, removal));
    return element;
  }

  take(await call("show_people"));
  return screen;
}
