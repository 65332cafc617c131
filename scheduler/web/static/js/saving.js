// The bar at the foot of a form, which says whether it is saved.
import { complain } from "./api.js";
import { app, go } from "./app.js";
import { button, fill, h } from "./dom.js";
import { link, sign } from "./parts.js";

/** `next` is the label and the name of the following step. */
export function saveBar({ hasUnsaved, save, next, signal }) {
  const status = h("span.status", { role: "status" });
  const reload = () => ((app.hasUnsaved = () => false), go(location.hash.slice(1)));
  const failed = (error) => complain(error, error.isStale ? { "Load that version, and drop my changes": reload } : {});
  const trySaving = () => save().catch(failed);
  const discard = button("Discard", reload);
  const keep = button("Save", trySaving, { class: "primary" });
  const onward = link(...next);
  app.hasUnsaved = hasUnsaved;
  addEventListener(
    "keydown",
    (event) => {
      if (!(event.ctrlKey || event.metaKey) || event.key !== "s") return;
      event.preventDefault();
      trySaving();
    },
    { signal },
  );

  function show(tone, text) {
    fill(status, sign(tone), text);
    discard.hidden = !hasUnsaved();
    onward.hidden = hasUnsaved();
    keep.classList.toggle("primary", hasUnsaved());
    onward.classList.toggle("primary", !hasUnsaved());
  }
  return { element: h("div.save-bar", null, status, discard, keep, onward), show, failed };
}
