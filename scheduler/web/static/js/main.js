// The bar of steps, and the screen that the address names.
import { complain, forgetComplaint, Refusal } from "./api.js";
import { app, choosePlan, go, refresh } from "./app.js";
import { fill, h, keepingFocus } from "./dom.js";
import { focusField } from "./form.js";
import { ask, bullets, card, empty, link, waiting } from "./parts.js";
import compare from "./screens/compare.js";
import demand from "./screens/demand.js";
import people from "./screens/people.js";
import plan from "./screens/plan.js";
import publish from "./screens/publish.js";
import roster from "./screens/roster.js";
import rules from "./screens/rules.js";

const SCREENS = { demand, rules, people, plan, roster, compare, publish };
const NEED_A_PLAN = ["roster", "compare", "publish"];
const [main, steps, plans, title] = ["screen", "steps", "plans", "title"].map((id) => document.getElementById(id));
const named = (step) => step[0].toUpperCase() + step.slice(1);
let shown = null;
let leaving = new AbortController();

async function show() {
  const [asked, key] = location.hash.slice(1).split("/");
  if (
    app.hasUnsaved() &&
    !(await ask("Leave without saving?", h("p", null, "Your changes here are not saved."), "Leave"))
  ) {
    return history.replaceState(null, "", `#${shown}`);
  }
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const isFirst = shown === null;
  app.hasUnsaved = () => false;
  forgetComplaint();
  fill(main, waiting("Reading…"));
  const content = await screenFor(asked, signal).catch(inTheWay);
  if (signal.aborted) return;
  main.className = `${shown}-screen`;
  fill(main, content);
  if (!isFirst) main.focus({ preventScroll: true });
  scrollTo(0, 0);
  if (key) focusField(main, key.split("."));
}

async function screenFor(asked, signal) {
  await refresh();
  if (signal.aborted) return null;
  const usual = app.search?.running ? "plan" : app.plan ? "roster" : "demand";
  shown = !app.overview.hasModel ? "demand" : Object.hasOwn(SCREENS, asked) ? asked : usual;
  history.replaceState(null, "", `#${shown}`);
  drawBar();
  if (NEED_A_PLAN.includes(shown) && !app.plan) {
    return empty("There is no roster yet", "Plan one first.", link("Go to Plan", "plan", "primary"));
  }
  return SCREENS[shown](signal);
}

function inTheWay(error) {
  if (!(error instanceof Refusal)) throw error;
  const ways = h(
    "div.row",
    null,
    link("Go to Rules", "rules"),
    link("Go to People", "people"),
    link("Go to Plan", "plan"),
  );
  return card("This can't be shown yet", bullets(error.problems), ways);
}

function drawBar() {
  const { overview } = app;
  title.textContent = overview.title || "Scheduler";
  title.title = overview.file;
  document.title = shown ? `${named(shown)} · ${title.textContent}` : title.textContent;
  const stepLink = (step) => {
    const isBusy = step === "plan" && overview.searching;
    const properties = { href: `#${step}`, "aria-current": step === shown ? "page" : null, "data-focus": step };
    return h("a", properties, isBusy ? "Planning…" : named(step));
  };
  keepingFocus(steps, () => fill(steps, overview.hasModel && Object.keys(SCREENS).map(stepLink)));
  plans.hidden = !app.plan || !["plan", "roster", "publish"].includes(shown);
  const option = ({ name, title, note }) =>
    h("option", { value: name, selected: name === app.plan }, `${title}: ${note}`);
  fill(plans.lastChild, overview.plans.map(option));
}

plans.lastChild.onchange = (event) => (choosePlan(event.target.value), go(shown));
app.addEventListener("overview", drawBar);
addEventListener("hashchange", show);
addEventListener("beforeunload", (event) => app.hasUnsaved() && event.preventDefault());
addEventListener("unhandledrejection", (event) => (event.preventDefault(), complain(event.reason)));
// A file that is dropped beside its mark would otherwise replace the page.
for (const name of ["dragover", "drop"]) addEventListener(name, (event) => event.preventDefault());
show();
