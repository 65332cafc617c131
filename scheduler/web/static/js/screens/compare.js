// Two plans side by side, and a trial of one other setting.
import { call, inTurn } from "../api.js";
import { app, startSearch } from "../app.js";
import { drawn, fill, h, labelled, select } from "../dom.js";
import { card, heading, table } from "../parts.js";

const WORTH_TRYING = ["target", "contract"];

export default async function compare() {
  const { plans } = app.overview;
  const trial = trialCard((await call("edit_rules")).form);
  if (plans.length < 2) {
    return [
      heading("Compare", "There is one plan so far. Try a setting here, or change the rules and plan again."),
      trial,
    ];
  }
  const chosen = { first: plans.find(({ name }) => name !== app.plan).name, second: app.plan };
  const [body, queue] = [h("div.stack"), inTurn()];

  async function draw() {
    const titles = Object.values(chosen).map((name) => plans.find((plan) => plan.name === name).title);
    const { figures, settings, charts } = await call("compare", chosen);
    const outcomes = card("What each gives", table(["Figure", ...titles, "Difference"], figures));
    const differences = settings.length
      ? table(["Setting", ...titles], settings)
      : h("p.quiet", null, "Both had the same model.");
    fill(
      body,
      h("div.pair", null, outcomes, card("What was different", differences)),
      charts && card(null, drawn(charts)),
      trial,
    );
  }
  const options = plans.map(({ name, title, note }) => [name, `${title}: ${note}`]);
  const picker = (side, label) =>
    labelled(
      label,
      select(options, chosen[side], (name) => ((chosen[side] = name), queue(draw))),
    );
  await draw();
  const lead = "Each as it was planned, before any edit by hand.";
  return [heading("Compare", lead, picker("first", "This plan"), picker("second", "With this one")), body];
}

function trialCard(form) {
  const groups = form.filter(({ key }) => WORTH_TRYING.includes(key[0])).flatMap((it) => (it.adds ? it.groups : [it]));
  const inputs = [];
  const options = groups.map((group) => {
    const name = group.inputs.find(({ key }) => key.at(-1) === "name");
    const option = (input) =>
      h("option", { value: inputs.push(input) - 1 }, name ? `${name.value}: ${input.label}` : input.label);
    return h("optgroup", { label: group.title }, group.inputs.filter((input) => input !== name).map(option));
  });
  const value = h("input", { autocomplete: "off" });
  const fit = () =>
    Object.assign(value, { value: inputs[setting.value].value, placeholder: inputs[setting.value].example });
  const setting = h("select", { onchange: fit }, options);
  const onsubmit = (event) => {
    event.preventDefault();
    startSearch({ what_if: { key: inputs[setting.value].key, text: value.value } });
  };
  fit();
  const controls = [
    labelled("Setting", setting),
    labelled("Value", value),
    h("button.primary", null, "Plan it, and compare"),
  ];
  return card(
    "What if…",
    h("p.quiet", null, "The model stays as it is."),
    h("form.row.bottom", { onsubmit }, controls),
  );
}
