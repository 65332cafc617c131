// One day: each shift as a bar on the clock, under the service that they give together.
import { fill, h } from "../dom.js";
import { drag, drawRows, nameCell, selectSlot, slotButton } from "./rows.js";

export function dayView(desk, day) {
  const [top, list] = [h("div.top"), h("div.rows")];
  const startOf = ({ name }) => desk.shiftsAt(name, day)[0]?.start ?? Number.MAX_SAFE_INTEGER;
  // The order stays while the day is in view, so that a row doesn't jump from under the pointer.
  const ranks = new Map(
    [...desk.board.people].sort((a, b) => startOf(a) - startOf(b)).map(({ name }, rank) => [name, rank]),
  );
  let first, stop; // the periods in view

  const across = (seconds) => (100 * (seconds / desk.board.period - first)) / (stop - first);
  const spanning = (begin, end) => `left:${across(begin)}%;width:${across(end) - across(begin)}%`;
  const carried = ({ name }) => desk.shiftsAt(name, day - 1).filter(({ end }) => end > desk.board.days[day].begin);

  function draw(people) {
    [first, stop] = periodsOf(desk.board, day);
    fill(top, serviceStrip(desk.board, first, stop));
    const sorted = [...people].sort((a, b) => (ranks.get(a.name) ?? -1) - (ranks.get(b.name) ?? -1));
    drawRows(list, sorted, (person) => [first, stop, desk.shiftsAt(person.name, day), carried(person)], row);
  }

  function row(person) {
    const shifts = desk.shiftsAt(person.name, day);
    const before = carried(person).map(({ end }) =>
      h("span.carried", { style: spanning(first * desk.board.period, end) }, `until ${desk.clock(end)}`),
    );
    const off = slotButton("button.off", desk, person, day, null, null, person.away[day] ?? "off");
    return h(
      "div.person",
      null,
      nameCell(person),
      h("div.lane", null, shifts.length ? shifts.map((it) => bar(person, it)) : off, before),
    );
  }

  function bar(person, shift) {
    const share = (seconds) => (100 * seconds) / (shift.end - shift.start);
    const gap = ([begin, end], number) => {
      const style = `left:${share(begin - shift.start)}%;width:${share(end - begin)}%`;
      return h("i.break", { style, number, title: `Break ${desk.hours({ start: begin, end })}` });
    };
    const words = h("span", null, `${desk.clock(shift.start)} ${shift.kind}`);
    return slotButton(
      "button.shift",
      desk,
      person,
      day,
      shift,
      { style: spanning(shift.start, shift.end) },
      words,
      shift.breaks.map(gap),
    );
  }

  list.onpointerdown = (press) => {
    const element = press.target.closest(".shift");
    if (!element) return;
    selectSlot(desk, element);
    const { number } = press.target;
    const [moving, own] = [number === undefined ? element : press.target, element.closest(".person")];
    const width = element.parentElement.clientWidth / (stop - first);
    const preview = (dx, dy, below) => {
      const other = number === undefined && Math.abs(dy) > own.clientHeight * 0.8 && below?.closest(".person");
      moving.style.translate = other
        ? `0 ${other.offsetTop - own.offsetTop}px`
        : `${Math.round(dx / width) * width}px 0`;
      return other || undefined;
    };
    drag(press, moving, preview, (dx, other) => {
      const periods = Math.round(dx / width);
      if (other) return desk.edit(() => ({ action: "give", person: other.person, day }));
      if (number === undefined) return desk.moveBy(periods);
      return desk.edit((shift) => ({
        action: "move break",
        number,
        start: shift.breaks[number][0] + periods * desk.board.period,
      }));
    });
  };

  const keys = "↑ ↓ choose a person. ← → move the shift. P pins it, Delete drops it, and Enter opens it.";
  return { element: h("div.sheet.day", null, top, list), list, draw, keys, sideways: (step) => desk.moveBy(step) };
}

/** From the first of the day's open periods and shifts to the last. */
function periodsOf({ days, period, open, shifts }, day) {
  const [begin, end] = [days[day].begin / period, days[day].end / period];
  const opened = open.slice(begin, end);
  let [first, stop] = opened.includes(true)
    ? [begin + opened.indexOf(true), begin + opened.lastIndexOf(true) + 1]
    : [end, begin];
  for (const shift of shifts.filter((shift) => shift.day === day)) {
    [first, stop] = [Math.min(first, Math.floor(shift.start / period)), Math.max(stop, Math.ceil(shift.end / period))];
  }
  return first < stop ? [first, stop] : [begin, end];
}

function serviceStrip({ clocks, period, open, short, onDuty, levels, goal }, first, stop) {
  const periods = Array.from({ length: stop - first }, (_, index) => first + index);
  const most = Math.max(1, ...onDuty.slice(first, stop));
  const lowest = Math.max(2 * goal - 1, 0); // so that the target lies halfway up
  const scaled = (level) => (100 * (level - lowest)) / (1 - lowest);
  const column = (at) => {
    if (!open[at]) return h("div.closed");
    const level = levels ? `, service level ${(100 * levels[at]).toFixed(1)}%` : "";
    const title = `${clocks[at]}: ${onDuty[at]} on duty${level}${short[at] ? ", short" : ""}`;
    const height = Math.max(levels ? scaled(levels[at]) : (100 * onDuty[at]) / most, 3);
    return h(
      "div",
      { title, class: short[at] ? "short" : "" },
      h("i", { style: `height:${height}%` }),
      short[at] && h("b", null, "!"),
    );
  };
  const hours = periods.filter((at) => clocks[at].endsWith(":00") && stop - at > periods.length / 25);
  const everyOther = hours.length > (innerWidth > 1000 ? 16 : 12) && period <= 3600;
  const marked = hours.filter((at) => !everyOther || parseInt(clocks[at], 10) % 2 === 0);
  const ticks = marked.map((at) => h("span", { style: `left:${(100 * (at - first)) / periods.length}%` }, clocks[at]));
  const percent = (share) => `${+(100 * share).toFixed(1)}%`;
  const line = levels && h("hr", { style: `bottom:${scaled(goal)}%` });
  const words = levels
    ? ["Service level", h("small", null, `${percent(lowest)} to 100%`), h("small", null, `╌ target ${percent(goal)}`)]
    : "On duty";
  const counts = periods.length <= 40 && periods.map((at) => h("span", null, open[at] ? String(onDuty[at]) : ""));
  return [
    h(
      "div.person",
      null,
      h("div.who", null, words),
      h("div.strip", { role: "img", "aria-label": "Each period of the day" }, periods.map(column), line),
    ),
    counts && h("div.person", null, h("div.who", null, h("small", null, "on duty")), h("div.counts", null, counts)),
    h("div.person", null, h("div.who"), h("div.hours", null, ticks)),
  ];
}
