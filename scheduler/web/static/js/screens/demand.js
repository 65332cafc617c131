// Taking in an export, settling how to read it, and showing the demand.
import { call, upload } from "../api.js";
import { app, go, refresh } from "../app.js";
import { button, drawn, fill, h } from "../dom.js";
import { bullets, card, filePicker, heading, headline, keyed, link, lists, notice, waiting } from "../parts.js";

const HOLDS = {
  history: ["Past weeks", "The next week is forecast from them, and the plan allows for its error."],
  forecast: ["A forecast", "Your own figures for the days to plan, taken as they are."],
};

export default async function demand() {
  const screen = h("div.stack");
  const upshot = h("div.stack", { tabIndex: -1 });
  const drop = dropZone(async (file, holds) => {
    const name = await busy(`Uploading ${file.name}…`, upload(file));
    const read = async (choices) => {
      const view = await busy(`Reading ${name}…`, call("take_export", { file: name, holds, choices }));
      await refresh();
      if (view.source) return (draw(view), scrollTo(0, 0));
      fill(
        upshot,
        unread(view, (choice) => read({ ...choices, ...choice })),
      ).focus();
    };
    await read({});
  });

  async function busy(text, work) {
    fill(upshot, waiting(text)).scrollIntoView({ block: "nearest" });
    return work.finally(() => fill(upshot));
  }

  function draw(view) {
    const settle = async (choices) => draw(await call("settle", { choices }));
    const title = heading("Demand", view.source, link("Next: the rules", "rules", "primary"));
    fill(screen, title, view.source ? asRead(view) : unread(view, settle), card("Use another export", drop), upshot);
  }

  if (app.overview.hasModel) draw(await call("show_demand"));
  else {
    const lead = "Start from an export of your phone system or queue. It stays on this machine.";
    fill(screen, heading("From an export to a roster", lead), card(null, drop), upshot, examples());
  }
  return screen;
}

function dropZone(take) {
  const choice = ([value, [label, note]], index) => {
    const input = h("input", { type: "radio", name: "holds", value, checked: index === 0 });
    return h("label.choice", null, input, h("span", null, h("b", null, label), h("small", null, note)));
  };
  const holds = h(
    "fieldset.choices",
    null,
    h("legend", null, "What does the file hold?"),
    Object.entries(HOLDS).map(choice),
  );
  const taken = (file) => take(file, holds.querySelector(":checked").value);
  const zone = h(
    "div.drop",
    {
      ondragover: () => zone.classList.add("over"),
      ondragleave: () => zone.classList.remove("over"),
      ondrop: ({ dataTransfer: { files } }) => (zone.classList.remove("over"), files[0] && taken(files[0])),
    },
    h("b", null, "Drop the file here"),
    h("small", null, "CSV or Excel: counts per interval, or a row for each call. There is no need to tidy it."),
    filePicker("Choose an export", taken, { class: app.overview.hasModel ? "" : "primary" }),
  );
  return h("div.intake", null, holds, zone);
}

function examples() {
  const start = async (name) => (await call("start_example", { name }), go("demand"));
  const tile = ([name, title]) =>
    button([h("b", null, title), h("small", null, name)], () => start(name), { class: "tile" });
  return card("Or try an example", h("div.tiles", null, Object.entries(app.overview.examples).map(tile)));
}

function asRead({ warnings, answer, charts, notes }) {
  return [
    warnings.length > 0 && notice("warn", warnings.length > 1 ? bullets(warnings) : keyed(warnings[0])),
    answer && card(null, headline(answer), drawn(charts), lists(answer)),
    card("How it was read", bullets(notes)),
  ];
}

function unread({ questions, problems }, choose) {
  if (!questions.length) return notice("bad", h("strong", null, "It can't be used as it is."), bullets(problems));
  const [{ text, key, readings }] = questions;
  const tile = ({ value, meaning, samples }) => {
    const words = [h("b", null, meaning), samples.map((sample) => h("small", null, sample))];
    return button(words, () => choose({ [key]: value }), { class: "tile" });
  };
  return card("Which reading is right?", h("p", null, keyed(text)), h("div.tiles", null, readings.map(tile)));
}
