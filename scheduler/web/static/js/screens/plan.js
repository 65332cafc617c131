// Starting a search, watching it, and what it came to.
import { call } from "../api.js";
import { app, go, startSearch } from "../app.js";
import { button, count, drawn, fill, h, labelled, select } from "../dom.js";
import { bullets, card, figures, heading, headline, keyed, link, lists, notice, table } from "../parts.js";

const TIMES = [
  [20, "20 seconds"],
  [60, "1 minute"],
  [180, "3 minutes"],
  [600, "10 minutes"],
  [3600, "1 hour"],
];
const GAPS = [[0, "the cheapest"], ...[0.5, 1, 2, 5].map((gap) => [gap / 100, `within ${gap}% of the cheapest`])];

export default async function plan(signal) {
  if (app.search?.running) return progress(signal);
  const [{ problems }, outcome] = await Promise.all([
    call("edit_rules"),
    app.plan && call("show_outcome", { plan: app.plan }),
  ]);
  const failure = app.search?.problems ?? [];
  app.search = null;
  const limit = (name, options) => select(options, app.limits[name], (value) => (app.limits[name] = Number(value)));
  const start = button(outcome ? "Plan again" : "Plan the roster", () => startSearch(), {
    class: outcome?.isUpToDate ? "" : "primary",
    disabled: problems.length > 0,
  });
  const controls = [
    labelled("Search for at most", limit("seconds", TIMES)),
    labelled("Or until proven", limit("gap", GAPS)),
  ];
  const toFix = problems.length > 0 && [
    h("strong", null, `${count(problems.length, "problem")} to put right first`),
    bullets(problems.map(({ key, text }) => (key ? `\`${key.filter(isNaN).join(".")}\`: ${text}` : text))),
    h("div.row", null, link("Go to Rules", "rules"), link("Go to People", "people")),
  ];
  return h(
    "div.stack",
    null,
    heading("Plan", "Find the cheapest roster that meets the target. Earlier plans are kept."),
    toFix && notice("bad", toFix),
    failure.length > 0 && notice("bad", bullets(failure)),
    card(null, h("div.row.bottom", null, controls, start)),
    outcome && result(outcome),
  );
}

function result({ title, purpose, answer, remedies, isTrial, isUpToDate }) {
  const remedy = ({ number, text }) => {
    const act = button("Apply and plan", () => startSearch({ cure: number }), {
      disabled: !isUpToDate,
      "aria-describedby": `cure-${number}`,
    });
    return h("li", null, h("span", { id: `cure-${number}` }, keyed(text)), act);
  };
  const [first, ...rest] = lists(answer);
  const small = ({ title, header, rows, note }) => [
    h("h3", null, title),
    table(header, rows),
    h("p.note", null, keyed(note)),
  ];
  const why = isTrial
    ? "This was a trial. To keep it, save that setting under Rules."
    : "The model or its files have changed since this plan was made.";
  const cures = remedies.length > 0 && [
    h("h3", null, "What would cure it (any one is enough)"),
    h("ul.cures", null, remedies.map(remedy)),
  ];
  const onward = link("Open the roster", "roster", answer.tone !== "bad" && isUpToDate ? "primary" : "");
  return card(
    null,
    h("div.heading", null, h("div", null, h("h2", null, title), h("p.quiet", null, purpose)), onward),
    !isUpToDate && notice("warn", why),
    headline(answer),
    first,
    cures,
    rest,
    answer.tables.map(small),
  );
}

function progress(signal) {
  const stop = button("Stop and keep the best", () => call("stop_search"), { class: "primary" });
  const clock = h("progress", { max: app.search.limit, "aria-label": "Time used" });
  const [state, numbers, chart] = [h("p.quiet"), h("div"), h("div.search-chart")];

  function draw() {
    const now = app.search;
    if (!now?.running) return go(now?.isTrial && now.plan ? "compare" : "plan");
    clock.value = now.seconds;
    stop.disabled = now.stopping;
    const time = `${Math.round(now.seconds)} of at most ${now.limit} seconds.`;
    const compiling = "Preparing the solver for this machine. That happens once, and the clock waits for it.";
    state.textContent = now.stopping ? "Stopping, and writing the roster…" : now.compiling ? compiling : time;
    const short = now.periodsShort
      ? `the latest try had ${count(now.periodsShort, "period")} short`
      : "none meets the target yet";
    fill(
      numbers,
      figures([
        { label: "Best roster", value: now.cost ?? "–", note: now.cost ? "meets the target" : short },
        { label: "Proven lower bound", value: now.bound ?? "–", note: "no roster can cost less" },
        { label: "Gap", value: now.gap ?? "–", note: "the most that more searching could save" },
      ]),
    );
    fill(chart, drawn(now.chart));
  }
  app.addEventListener("search", draw, { signal });
  draw();
  return [heading("Planning…", app.search.purpose, stop), card(null, clock, state, numbers, chart)];
}
