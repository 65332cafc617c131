// Two plans side by side.
import { call, inTurn } from "../api.js";
import { app } from "../app.js";
import { drawn, fill, h, labelled, select } from "../dom.js";
import { card, empty, heading, link, table } from "../parts.js";

export default async function compare() {
  const { plans } = app.overview;
  if (plans.length < 2) {
    const text = "Change the target, the confidence or a contract, and plan again. Both plans are kept.";
    return empty("It takes two plans to compare", text, link("Change the rules", "rules", "primary"));
  }
  const chosen = { first: plans.find(({ name }) => name !== app.plan).name, second: app.plan };
  const [body, queue] = [h("div.stack"), inTurn()];

  async function draw() {
    const titles = Object.values(chosen).map((name) => plans.find((plan) => plan.name === name).title);
    const { figures, settings, charts } = await call("compare", chosen);
    const differences = settings.length ? table(["Setting", ...titles], settings) : h("p.quiet", null, "Both had the same model.");
    const tables = [card("What each gives", table(["Figure", ...titles, "Difference"], figures)), card("What was different", differences)];
    fill(body, h("div.pair", null, tables), charts && card(null, drawn(charts)));
  }
  const options = plans.map(({ name, title, note }) => [name, `${title}: ${note}`]);
  const picker = (side, label) => labelled(label, select(options, chosen[side], (name) => ((chosen[side] = name), queue(draw))));
  await draw();
  return [heading("Compare", "Each as it was planned, before any edit by hand.", picker("first", "This plan"), picker("second", "With this one")), body];
}
