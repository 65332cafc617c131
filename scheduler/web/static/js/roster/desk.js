// The roster under edit: the server's latest board, the slot that is selected, and the edits.
import { call, complain, forgetComplaint, inTurn, request } from "../api.js";
import { say } from "../dom.js";

const PAUSE = 250; // milliseconds without an edit

export class Desk {
  selected = null; // a person and a day, and the shift's index if they work then
  expected = []; // figures that follow a moment after the board
  #queue = inTurn();
  #timer;

  constructor(plan, board, redraw, rescore) {
    Object.assign(this, { plan, redraw, rescore });
    this.#take(board);
  }

  #take(board) {
    this.board = board;
    this.slots = new Map(board.people.map(({ name }) => [name, new Map()]));
    board.shifts.forEach((shift, index) => {
      Object.assign(shift, { index, broken: [] });
      const days = this.slots.get(shift.person);
      days.set(shift.day, [...(days.get(shift.day) ?? []), shift]);
    });
    for (const { shift, text } of board.broken) board.shifts[shift]?.broken.push(text);
    if (!this.slots.has(this.selected?.person)) this.selected = null;
    this.expected = board.isForecast
      ? [{ label: "Expected service", value: "…", note: "over the forecast's error" }]
      : [];
    clearTimeout(this.#timer);
    if (board.isForecast) this.#timer = setTimeout(() => this.#expect(board), PAUSE);
  }

  async #expect(board) {
    const figures = await (await request(`expected?plan=${encodeURIComponent(this.plan)}`)).json();
    if (board !== this.board) return;
    this.expected = figures;
    this.rescore();
  }

  shiftsAt(person, day) {
    return this.slots.get(person)?.get(day) ?? [];
  }

  /** The selected shift, if the selected person works that day. */
  get shift() {
    const there = this.selected ? this.shiftsAt(this.selected.person, this.selected.day) : [];
    return there.find(({ index }) => index === this.selected.index) ?? there[0];
  }

  select({ person, day, index }) {
    this.selected = { person, day, index };
    this.redraw();
  }

  clock(seconds) {
    const { clocks, period } = this.board;
    return clocks.at(Math.floor(seconds / period) % clocks.length);
  }

  hours({ start, end }) {
    return `${this.clock(start)}–${this.clock(end)}`;
  }

  describe(shift) {
    const marks = [shift.pinned && "pinned", shift.edited && "edited", shift.broken.length && "breaks a rule"];
    return [shift.person, this.board.days[shift.day]?.label, shift.kind, this.hours(shift), ...marks]
      .filter(Boolean)
      .join(", ");
  }

  /** `describe` gets the selected shift when the edit's turn comes, so that quick key presses add up. */
  edit(describe) {
    const slot = this.selected;
    return this.#queue(async () => {
      const shifts = slot ? this.shiftsAt(slot.person, slot.day) : [];
      const shift = shifts.find(({ index }) => index === slot.index) ?? shifts[0];
      const change = typeof describe === "function" ? shift && { shifts: [shift.index], ...describe(shift) } : describe;
      if (change) await this.#send(change, slot);
    });
  }

  async #send(edit, slot) {
    try {
      const board = await call("edit_roster", { plan: this.plan, version: this.board.version, edit });
      const index = { add: board.shifts.length - 1, give: edit.shifts?.[0], move: edit.shifts?.[0] }[edit.action];
      if (index !== undefined && this.selected === slot) this.selected = { ...board.shifts[index], index };
      this.#take(board);
      forgetComplaint();
      say(board.answer.verdict);
    } catch (error) {
      if (error.isStale) {
        this.#take(await call("show_roster", { plan: this.plan }));
        error.problems.push("This is the latest version. Make your change again if you still want it.");
      }
      complain(error);
    }
    this.redraw();
  }

  togglePin() {
    return this.edit((shift) => ({ action: shift.pinned ? "unpin" : "pin" }));
  }

  drop() {
    return this.edit(() => ({ action: "drop" }));
  }

  moveBy(periods) {
    return this.edit((shift) => ({ action: "move", start: shift.start + periods * this.board.period }));
  }
}
