// One week: people by days, as on the wall.
import { h } from "../dom.js";
import { drag, drawRows, nameCell, selectSlot, slotButton } from "./rows.js";

export function weekView(desk, days) {
  const { open, period } = desk.board;
  const label = ({ label, begin, end }) =>
    h("b", null, label, !open.slice(begin / period, end / period).includes(true) && h("small", null, "closed"));
  const labels = days.map((day) => label(desk.board.days[day]));
  const top = h("div.top", null, h("div.person", null, h("div.who"), h("div.cells", null, labels)));
  const list = h("div.rows");

  function cell(person, day) {
    const worked = (shift) =>
      slotButton(
        "button.shift",
        desk,
        person,
        day,
        shift,
        null,
        h("span", null, `${desk.clock(shift.start)} ${shift.kind}`),
      );
    const shifts = desk.shiftsAt(person.name, day);
    return h(
      "div.cell",
      { day },
      shifts.length
        ? shifts.map(worked)
        : slotButton("button.off", desk, person, day, null, null, person.away[day] ?? ""),
    );
  }

  function draw(people) {
    const row = (person) =>
      h(
        "div.person",
        null,
        nameCell(person),
        h(
          "div.cells",
          null,
          days.map((day) => cell(person, day)),
        ),
      );
    drawRows(list, people, ({ name }) => days.map((day) => desk.shiftsAt(name, day)), row);
  }

  function sideways(step) {
    const { person, day } = desk.selected;
    if (days.includes(day + step)) desk.select({ person, day: day + step });
  }

  list.onpointerdown = (press) => {
    const element = press.target.closest(".shift");
    if (!element) return;
    selectSlot(desk, element);
    const preview = (across, down, below) => {
      element.style.translate = `${across}px ${down}px`;
      return below?.closest(".cell");
    };
    const give = (cell) => desk.edit(() => ({ action: "give", person: cell.closest(".person").person, day: cell.day }));
    drag(press, element, preview, (_, cell) => cell && give(cell));
  };

  const keys = "The arrow keys choose a slot. P pins its shift, Delete drops it, and Enter opens it.";
  return { element: h("div.sheet.week", null, top, list), list, draw, keys, sideways };
}
