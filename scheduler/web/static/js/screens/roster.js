// Editing a roster by hand, with its score always in sight.
import { call } from "../api.js";
import { app, refresh } from "../app.js";
import { button, drawn, fill, h, keepingFocus, select } from "../dom.js";
import { waiting } from "../parts.js";
import { dayView } from "../roster/day.js";
import { Desk } from "../roster/desk.js";
import { inspector } from "../roster/inspector.js";
import { faults, guidance, replanning, score } from "../roster/overview.js";
import { markSelected, selectSlot } from "../roster/rows.js";
import { weekView } from "../roster/week.js";

export default async function roster(signal) {
  const desk = new Desk(app.plan, await call("show_roster", { plan: app.plan }), draw, drawScore);
  const [top, tabs, history, stage] = [
    h("section.score", { "aria-label": "Score" }),
    h("div.tabs"),
    h("div.row"),
    h("div.stage"),
  ];
  const [panel, replan] = [h("div.panel"), h("div.replan")];
  const find = h("input", {
    type: "search",
    placeholder: "Find a person",
    "aria-label": "Find a person",
    oninput: draw,
  });
  let [mode, day] = JSON.parse(sessionStorage.getItem("view")) ?? ["week", 0];
  let view;
  let wasEdited = desk.board.isEdited;

  const week = () => [...desk.board.days.keys()].filter((other) => Math.floor(other / 7) === Math.floor(day / 7));

  function open(newMode, newDay) {
    [mode, day] = [newMode, desk.board.days[newDay] ? newDay : 0];
    sessionStorage.setItem("view", JSON.stringify([mode, day]));
    view = mode === "day" ? dayView(desk, day) : mode === "week" ? weekView(desk, week()) : null;
    if (!view || !(mode === "day" ? [day] : week()).includes(desk.selected?.day)) desk.selected = null;
    if (view)
      Object.assign(view.list, { onclick: choose, onkeydown: press, role: "group", ariaLabel: `Shifts. ${view.keys}` });
    fill(stage, view?.element ?? waiting("Drawing…"));
    draw();
  }

  async function drawCharts() {
    const charts = await call("show_charts", { plan: desk.plan });
    if (!view) fill(stage, h("div.sheet.charts", { tabIndex: 0 }, drawn(charts)));
  }

  function drawScore() {
    fill(top, score(desk.board, desk.expected));
  }

  function draw() {
    const { board } = desk;
    const sought = find.value.trim().toLowerCase();
    const people = board.people.filter(({ name, contract }) => `${name}\n${contract}`.toLowerCase().includes(sought));
    const shown = people.flatMap(({ name }) =>
      (mode === "day" ? [day] : week()).flatMap((it) => desk.shiftsAt(name, it)),
    );
    drawScore();
    keepingFocus(tabs, () => fill(tabs, dayTabs()));
    const step = (label, edit, isOffered) =>
      button(label, () => desk.edit(edit), { disabled: !isOffered, "data-focus": edit });
    const steps = [
      step("Undo", "undo", board.canUndo),
      step("Redo", "redo", board.canRedo),
      step("As planned", "reset", board.isEdited),
    ];
    keepingFocus(history, () => fill(history, steps));
    const wrong = faults(board, reveal);
    const details = desk.selected ? [inspector(desk), wrong] : [wrong, guidance(desk, day, view?.keys)];
    keepingFocus(panel, () => fill(panel, details));
    keepingFocus(replan, () => fill(replan, replanning(desk, shown)));
    if (wasEdited !== board.isEdited) refresh();
    wasEdited = board.isEdited;
    if (!view) return void drawCharts();
    const hadFocus = view.list.contains(document.activeElement);
    view.draw(people);
    const slot = markSelected(view.list, desk);
    if (hadFocus) (slot ?? view.list.querySelector(".slot"))?.focus({ preventScroll: true });
    slot?.scrollIntoView({ block: "nearest" });
  }

  function dayTabs() {
    const { days, shortDays } = desk.board;
    const tab = (label, itsMode, itsDay, isShort) => {
      const properties = { "aria-pressed": mode === itsMode && day === itsDay, "data-focus": label };
      return button(
        [label, isShort && h("b.mark.fault", { role: "img", "aria-label": "short" }, "!")],
        () => open(itsMode, itsDay),
        properties,
      );
    };
    const dayTab = (it) => tab(days[it].label.replace(/ \w+$/, ""), "day", it, shortDays.includes(it));
    const weeks = days.flatMap(({ label }, index) =>
      index % 7
        ? []
        : [[index, `From ${label}${shortDays.some((it) => it >= index && it < index + 7) ? " (short)" : ""}`]],
    );
    const turn = select(weeks, week()[0], (first) => open(mode, Number(first)), {
      "aria-label": "Week",
      "data-focus": "weeks",
    });
    return [weeks.length > 1 && turn, tab("Week", "week", day), week().map(dayTab), tab("Charts", "charts", day)];
  }

  function reveal(shift) {
    find.value = "";
    open(mode === "day" ? "day" : "week", shift.day);
    desk.select(shift);
    markSelected(view.list, desk)?.focus();
  }

  function choose({ target }) {
    if (target.closest(".slot")) selectSlot(desk, target.closest(".slot"));
  }

  function press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const toRow = (row) => row && desk.select({ person: row.person, day: desk.selected.day });
    const act = {
      ArrowUp: () => toRow(document.activeElement.closest(".person").previousSibling),
      ArrowDown: () => toRow(document.activeElement.closest(".person").nextSibling),
      ArrowLeft: () => view.sideways(-1),
      ArrowRight: () => view.sideways(1),
      Delete: () => desk.drop(),
      Backspace: () => desk.drop(),
      p: () => desk.togglePin(),
      Enter: () => panel.querySelector('[data-focus="kind"]').focus(),
    }[event.key.length > 1 ? event.key : event.key.toLowerCase()];
    if (!act) return;
    event.preventDefault();
    if (!event.target.ariaCurrent) choose(event);
    act();
  }

  panel.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && view) markSelected(view.list, desk)?.focus();
  });
  addEventListener(
    "keydown",
    (event) => {
      const key = event.key?.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || event.target === find) return;
      event.preventDefault();
      desk.edit(key === "y" || event.shiftKey ? "redo" : "undo");
    },
    { signal },
  );

  open(mode, day);
  const toolbar = h("div.toolbar", null, tabs, find, history);
  return [
    h("h1.unseen", null, "Roster"),
    top,
    toolbar,
    stage,
    h("aside.card", { "aria-label": "Details" }, panel, replan),
  ];
}
