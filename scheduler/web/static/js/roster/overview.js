// The roster's score, what is wrong with it, and the ways on from there.
import { startSearch } from "../app.js";
import { button, count, h } from "../dom.js";
import { bullets, keyed, lists, sign } from "../parts.js";

const MOST_LISTED = 200;

export function score({ answer, broken, costChange }, expected) {
  const rules = { label: "Broken rules", value: broken.length.toLocaleString("en"), tone: broken.length ? "bad" : "" };
  const figure = ({ label, value, note, tone }) => {
    const remark = (label === "Cost" && costChange) || note;
    return h(
      "div",
      { title: remark },
      h("dt", null, label),
      h("dd.value", { class: tone }, value),
      h("dd", null, remark),
    );
  };
  const words = h("p.standing", { class: answer.tone }, sign(answer.tone), h("strong", null, answer.verdict));
  return [words, h("dl", null, [...expected, ...answer.figures, rules].map(figure))];
}

/** `reveal` shows a shift. */
export function faults({ broken, shifts, answer }, reveal) {
  const fault = ({ shift, text }) =>
    shift === null ? keyed(text) : button(keyed(text), () => reveal(shifts[shift]), { class: "text" });
  const rules = broken.length > 0 && [h("h2", null, "Broken rules"), bullets(broken.slice(0, MOST_LISTED), fault)];
  return [rules, lists(answer, "h2")];
}

/** `day` is the one in view. */
export function guidance(desk, day, keys) {
  const { contracts, days } = desk.board;
  const how = "Choose a shift, or drag it or its break. Drop it on another to swap. Every edit is scored and saved.";
  const hire = (contract) =>
    button(`+ ${contract}`, () => desk.edit({ action: "add", contract, day }), { class: "small" });
  return [
    h("h2", null, "Edit by hand"),
    h("p.quiet", null, how),
    h("p.quiet.keys", null, keys),
    contracts.length > 0 && [
      h("h2", null, `Add a person on ${days[day].label}`),
      h("div.row", null, contracts.map(hire)),
    ],
  ];
}

/** `shown` are the shifts in view. */
export function replanning(desk, shown) {
  const { shifts } = desk.board;
  const pinned = shifts.filter((shift) => shift.pinned);
  const act = (action, some) => () => desk.edit({ action, shifts: some.map(({ index }) => index) });
  const small = (label, onclick, isOffered) =>
    button(label, onclick, { class: "small", disabled: !isOffered, "data-focus": label });
  return [
    h(
      "div.row",
      null,
      h("span.quiet", null, count(pinned.length, "pin")),
      small("Pin all in view", act("pin", shown), shown.length),
      small("Unpin all", act("unpin", pinned), pinned.length),
    ),
    button("Keep the pins, plan the rest", () => startSearch({ how: "around pins" }), { disabled: !pinned.length }),
    button("Mend with the fewest changes", () => startSearch({ how: "fewest changes" }), {
      disabled: desk.board.answer.tone === "good",
    }),
  ];
}
