// The selected shift as a form, so that every edit can be made without dragging.
import { startSearch } from "../app.js";
import { button, h, labelled, select } from "../dom.js";
import { ask, keyed, notice } from "../parts.js";

export function inspector(desk) {
  const { board, selected, shift } = desk;
  const person = board.people.find(({ name }) => name === selected.person);
  const close = button("✕", () => ((desk.selected = null), desk.redraw()), { class: "small", "aria-label": "Close" });
  const about = h(
    "p.quiet",
    null,
    [board.days[selected.day]?.label, shift && desk.hours(shift), person.contract, person.away[selected.day]]
      .filter(Boolean)
      .join(" · "),
  );
  const title = h("div.heading", null, h("div", null, h("h2", null, h("bdi", null, person.name)), about), close);
  const ill = button("Mark ill…", () => markIll(desk, selected), { class: "small", "data-focus": "ill" });
  if (!shift) {
    const add = (kind) =>
      button(`+ Add ${kind}`, () => desk.edit({ action: "add", person: person.name, day: selected.day, kind }), {
        class: "small",
        "data-focus": "kind",
      });
    return [title, h("p", null, "No shift on this day."), h("div.row", null, board.kinds.map(add), ill)];
  }
  const pin = button(shift.pinned ? "Unpin" : "Pin", () => desk.togglePin(), { class: "small", "data-focus": "pin" });
  return [
    title,
    h(
      "div.row.acts",
      null,
      pin,
      button("Drop", () => desk.drop(), { class: "small", "data-focus": "drop" }),
      ill,
    ),
    shift.broken.map((text) => notice("bad", keyed(text.replace(/^.*?, shift of [\d\s:+-]+: /, "")))),
    h("div.controls", null, timing(desk, shift), breaks(desk, shift), exchange(desk, shift)),
  ];
}

function times(desk, begin, end, value, onchange, properties) {
  const starts = new Set([value]);
  for (let at = begin; at < end; at += desk.board.period) starts.add(at);
  const options = [...starts].sort((a, b) => a - b).map((at) => [at, desk.clock(at)]);
  return select(options, value, (at) => onchange(Number(at)), properties);
}

function timing(desk, shift) {
  const { kinds, days } = desk.board;
  const { begin, end } = days[shift.day] ?? { begin: shift.start, end: shift.start };
  const change = (kind) => desk.edit(() => ({ action: "change", kind }));
  const move = (start) => desk.edit(() => ({ action: "move", start }));
  return h(
    "div.two",
    null,
    labelled(
      "Shift",
      select(
        kinds.map((kind) => [kind, kind]),
        shift.kind,
        change,
        { "data-focus": "kind" },
      ),
    ),
    labelled("Start", times(desk, begin, end, shift.start, move, { "data-focus": "start" })),
  );
}

function breaks(desk, shift) {
  const entry = ([begin, end], number) => {
    const move = (start) => desk.edit(() => ({ action: "move break", number, start }));
    const named = { "aria-label": `Start of break ${number + 1}`, "data-focus": `break ${number}` };
    const drop = () => desk.edit(() => ({ action: "drop break", number }));
    return h(
      "div.row",
      null,
      times(desk, shift.start, shift.end - (end - begin) + 1, begin, move, named),
      h("span.quiet", null, `${(end - begin) / 60} min`),
      button("✕", drop, { class: "small", "aria-label": `Drop break ${number + 1}`, "data-focus": "breaks" }),
    );
  };
  const add = button("+ Add a break", () => desk.edit(() => ({ action: "add break" })), {
    class: "small",
    "data-focus": "breaks",
  });
  return h("fieldset.field.breaks", null, h("legend", null, "Breaks"), shift.breaks.map(entry), add);
}

function exchange(desk, shift) {
  const { people, days } = desk.board;
  const there = (name, day) => {
    const [other] = desk.shiftsAt(name, day);
    return other
      ? `${desk.clock(other.start)} ${other.kind}`
      : (people.find((it) => it.name === name).away[day] ?? "off");
  };
  const whom = () =>
    people.map(({ name }) => h("option", { value: name }, `${name} (${there(name, Number(day.value))})`));
  const person = h("select", { "data-focus": "person" });
  const relist = (value = person.value) => (person.replaceChildren(...whom()), (person.value = value));
  const day = select(
    days.map(({ label }, index) => [index, label]),
    Math.max(shift.day, 0),
    () => relist(),
    { "data-focus": "day" },
  );
  relist(shift.person);
  const give = () => desk.edit(() => ({ action: "give", person: person.value, day: Number(day.value) }));
  const go = button("Move or swap", give, { "data-focus": "give" });
  return h("div.exchange", null, labelled("To person", person), h("div.two", null, labelled("On day", day), go));
}

async function markIll({ board }, { person, day }) {
  const options = board.days.map(({ label }, index) => [index, label]);
  const last = select(options, day);
  const first = select(options, day, (value) => (last.value = Math.max(value, last.value)));
  const text =
    "Earlier days and pinned shifts stay. You get a new plan with the fewest changes that meet the target, and this one is kept.";
  const content = [
    h("div.two", null, labelled("First day", first), labelled("Last day", last)),
    h("p.quiet", null, text),
  ];
  if (!(await ask(`${person} is ill`, content, "Find the fewest changes"))) return;
  await startSearch({
    how: "fewest changes",
    illness: { person, first: Number(first.value), last: Number(last.value) },
  });
}
