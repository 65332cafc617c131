// The files to hand out.
import { call, request } from "../api.js";
import { app } from "../app.js";
import { button, h } from "../dom.js";
import { card, heading, notice } from "../parts.js";

const FILES = [
  ["roster.xlsx", "workbook", "People by days for the wall, the list of shifts, and the coverage."],
  ["report.html", "report", "The answer, the charts and the roster in one file, to mail or print."],
  ["calendars.zip", "calendars", "A file for each person, to import into their phone's calendar."],
  ["roster.csv", "list of shifts", "A row for each shift, for payroll or another tool."],
];

export default async function publish() {
  const { plan } = app;
  const outcome = await call("show_outcome", { plan });
  const { answer } = outcome.isEdited ? await call("show_roster", { plan }) : outcome;

  async function download(name) {
    const response = await request(`download/${name}?plan=${encodeURIComponent(plan)}`);
    const href = URL.createObjectURL(await response.blob());
    h("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  const offer = ([name, what, text], index) =>
    card(
      `The ${what}`,
      h("p.quiet", null, text),
      button(`Download the ${what}`, () => download(name), { class: index ? "" : "primary" }),
    );
  return h(
    "div.stack",
    null,
    heading(
      "Publish",
      `${outcome.title}${outcome.isEdited ? ", with your edits" : ""}. Its roster is saved as ${outcome.rosterFile}.`,
    ),
    notice(answer.tone, h("strong", null, answer.verdict)),
    !outcome.isUpToDate &&
      !outcome.isEdited &&
      notice("warn", "The model has changed since. These files are as they were planned."),
    h("div.pair", null, FILES.map(offer)),
  );
}
