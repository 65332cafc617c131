// What the day's and the week's views share: a row for each person, with a button for each slot.
import { h } from "../dom.js";

const COLOURS = ["blue", "orange", "green", "purple", "teal", "brown", "pink", "olive"];

export function colourOf(board, kind) {
  return COLOURS[board.kinds.indexOf(kind) % COLOURS.length];
}

export function slotButton(tag, desk, person, day, shift, properties, ...content) {
  const label = shift
    ? desk.describe(shift)
    : `${person.name}, ${desk.board.days[day].label}, ${person.away[day] ?? "off"}`;
  const kind = shift
    ? `${colourOf(desk.board, shift.kind)} ${shift.edited ? "edited" : ""} ${shift.broken.length ? "broken" : ""}`
    : "";
  const marks = shift && [shift.broken.length > 0 && h("b.mark.fault", null, "!"), shift.pinned && h("b.mark.pin")];
  const element = h(
    tag,
    { type: "button", tabIndex: -1, "aria-label": label, title: label, class: kind, ...properties },
    marks,
    content,
  );
  element.classList.add("slot");
  element.place = { person: person.name, day, start: shift?.start };
  return element;
}

export function nameCell(person) {
  return h("div.who", { title: `${person.name}, ${person.contract}` }, h("bdi", null, person.name));
}

/** Only rows that differ are built again, which keeps an edit quick among hundreds of people. */
export function drawRows(list, people, contentOf, build) {
  const old = new Map([...list.children].map((row) => [row.person, row]));
  const rows = people.map((person) => {
    const content = JSON.stringify([person, contentOf(person)], (name, value) =>
      name === "index" ? undefined : value,
    );
    const row = old.get(person.name);
    return row?.content === content ? row : Object.assign(build(person), { person: person.name, content });
  });
  const wanted = new Set(rows);
  for (const row of old.values()) if (!wanted.has(row)) row.remove();
  let next = list.firstChild;
  for (const row of rows) {
    if (row === next) next = next.nextSibling;
    else list.insertBefore(row, next);
  }
}

export function selectSlot(desk, element) {
  const { person, day, start } = element.place;
  desk.select({ person, day, index: desk.shiftsAt(person, day).find((shift) => shift.start === start)?.index });
}

/** The selected slot, or else the first, is the list's one stop for the Tab key. Returns the selected one. */
export function markSelected(list, desk) {
  const { selected, shift } = desk;
  const row = [...list.children].find(({ person }) => person === selected?.person);
  const isIt = ({ place }) => place.day === selected.day && place.start === shift?.start;
  const element = row && [...row.querySelectorAll(".slot")].find(isIt);
  for (const other of list.querySelectorAll('[tabindex="0"]'))
    Object.assign(other, { tabIndex: -1, ariaCurrent: null });
  const stop = element ?? list.querySelector(".slot");
  if (stop) Object.assign(stop, { tabIndex: 0, ariaCurrent: element ? "true" : null });
  return element;
}

/** Drag `element` from a pointer's press. `preview` and `drop` get the distance across, and the element below. */
export function drag(press, element, preview, drop) {
  if (press.button !== 0) return;
  const over = new AbortController();
  let hasMoved = false;
  let target;
  const on = (name, listener) => addEventListener(name, listener, { signal: over.signal });
  const end = (isDropped) => {
    over.abort();
    target?.classList.remove("target");
    element.classList.remove("dragged");
    if (!isDropped) element.style.translate = "";
  };
  const pointed = ({ clientX, clientY }) => [
    clientX - press.clientX,
    clientY - press.clientY,
    document.elementFromPoint(clientX, clientY),
  ];
  on("pointermove", (event) => {
    const [across, down, below] = pointed(event);
    if (!(hasMoved ||= Math.hypot(across, down) > 4)) return;
    element.classList.add("dragged");
    target?.classList.remove("target");
    target = preview(across, down, below);
    target?.classList.add("target");
  });
  on("pointerup", async (event) => {
    const [across] = pointed(event);
    end(hasMoved);
    if (hasMoved) await drop(across, target);
    element.style.translate = "";
  });
  on("pointercancel", () => end(false));
  on("keydown", (event) => event.key === "Escape" && end(false));
}
