// Shows a chart's values under the pointer, also on charts that are added to the page later.
const readouts = new WeakMap();

function readoutOf(plot, data) {
  const cursor = Object.assign(document.createElement("div"), { className: "cursor" });
  const tip = cursor.appendChild(document.createElement("div"));
  plot.append(cursor);
  plot.addEventListener("pointerleave", () => (cursor.hidden = true));
  return { cursor, tip, ...JSON.parse(data.textContent) };
}

document.addEventListener("pointermove", (event) => {
  const plot = event.target.closest?.(".plot");
  const data = plot?.querySelector("script");
  if (!data) return;
  if (!readouts.has(plot)) readouts.set(plot, readoutOf(plot, data));
  const { cursor, tip, at, places, rows } = readouts.get(plot);
  const box = plot.getBoundingClientRect();
  const x = (event.clientX - box.left) / box.width;
  const nearest = at.reduce((best, value, i) => (Math.abs(value - x) < Math.abs(at[best] - x) ? i : best), 0);
  const values = rows.map(([name, texts]) => (name ? `${name}: ` : "") + texts[nearest]);
  tip.textContent = [places[nearest], ...values].join("\n");
  tip.style.cssText = x < 0.5 ? "left: 8px" : "right: 8px";
  cursor.style.left = `${100 * at[nearest]}%`;
  cursor.hidden = !places[nearest];
});
