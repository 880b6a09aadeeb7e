// Print health: the causes, the dot grid and a gauge for each sign.

import { element, fill, percent, shape, byId } from "./dom.js";

const COLUMNS = 5;
const GAUGE_REACH = 2; // In limits, each way from normal.

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const figure = (value) => value.toFixed(Math.abs(value) < 10 ? 2 : 0);

export function showHealth(health) {
  fill("causes", [health.causes, health.learnt], summary);
  fill("dot-grid", [health.rows, health.signs], dotGrid);
  fill("signs", health.rows.length ? Object.values(health.signs) : [], (signs) => signs.map(gauge));
}

function summary([causes, learnt]) {
  if (causes.length) return causes.map(warning);
  if (learnt < 1) return [element("b", "idle", `Learning what is normal: ${percent(learnt)}`)];
  return [element("b", "good", "Printer, lens and light are steady")];
}

function warning({ part, title, advice }) {
  const heading = element("b", "", element("span", "part", part), title);
  return element("div", "cause", heading, element("p", "", advice));
}

// Rings are the normal dots. Discs are today's, with their size, stretch, slant and loss.
function dotGrid([rows, signs]) {
  if (!rows.length) return [];
  const pitch = signs.height.normal || 1;
  const radius = (size) => clamp(size / pitch / 2, 0.15, 0.6);
  const stretch = clamp(signs.stretch.level / signs.stretch.normal || 1, 0.8, 1.2);
  const lean = clamp(Math.tan(((signs.slant.level - signs.slant.normal) * Math.PI) / 180), -0.2, 0.2);
  const middle = (COLUMNS - 1) / 2;
  byId("dot-grid").setAttribute("viewBox", `-0.9 -0.7 ${COLUMNS + 3.2} ${rows.length + 0.4}`);
  return rows.map((row, y) => {
    const group = shape("g", { class: row.drift >= 1 ? "warn" : "" });
    const shift = lean * ((rows.length - 1) / 2 - y);
    for (let x = 0; x < COLUMNS; x++) {
      const cx = middle + (x - middle) * stretch + shift;
      const r = radius(signs.dot_size.level);
      group.append(shape("circle", { class: "ring", cx: x, cy: y, r: radius(signs.dot_size.normal) }));
      group.append(shape("circle", { class: "dot", cx, cy: y, r, "fill-opacity": 1 - row.level }));
    }
    group.append(shape("text", { x: COLUMNS + 2.2, y: y + 0.22 }, `${percent(row.level, 1)}`));
    return group;
  });
}

function gauge({ title, unit, level, normal, drift }) {
  const needle = element("i", "");
  needle.style.left = percent(0.5 + clamp(drift / GAUGE_REACH, -1, 1) / 2, 1);
  const scale = element("span", "scale", needle);
  const item = element("li", Math.abs(drift) >= 1 ? "warn" : "", element("span", "", title), scale);
  item.title = `${title}: ${figure(level)} ${unit}, normally ${figure(normal)}`;
  return item;
}
