// What every screen shares: the folder's overview, the plan in view, and the search that is running.
import { call, complain, request } from "./api.js";
import { say } from "./dom.js";

export const app = Object.assign(new EventTarget(), {
  overview: null,
  plan: sessionStorage.getItem("plan"),
  search: null,
  limits: { seconds: 60, gap: 0 },
  hasUnsaved: () => false,
});

let isWatching = false;

export async function refresh() {
  app.overview = await call("overview");
  const { plans, searching } = app.overview;
  if (!plans.some((plan) => plan.name === app.plan)) app.plan = plans[0]?.name ?? null;
  if (searching && !isWatching) await watch();
  app.dispatchEvent(new Event("overview"));
}

export function choosePlan(name) {
  sessionStorage.setItem("plan", (app.plan = name));
}

/** Show that step, or draw it again if it is already in view. */
export function go(step) {
  if (location.hash === `#${step}`) dispatchEvent(new Event("hashchange"));
  else location.hash = step;
}

export async function startSearch(values) {
  await call("start_search", { ...app.limits, plan: app.plan ?? "", ...values });
  history.pushState(null, "", "#plan");
  await watch();
  go("plan");
}

/** The server holds each answer back for a moment. No timer is used, as a hidden tab's timers nearly stop. */
async function watch() {
  isWatching = true;
  try {
    app.search = await (await request("search")).json();
  } catch (error) {
    app.search = null;
    complain(error);
  }
  isWatching = Boolean(app.search?.running);
  if (!app.search) return;
  if (isWatching) watch();
  else {
    if (app.search.plan && !["#roster", "#publish"].includes(location.hash)) choosePlan(app.search.plan);
    say("The search has ended.");
    await refresh();
  }
  app.dispatchEvent(new Event("search"));
}
