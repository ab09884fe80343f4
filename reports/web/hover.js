// Reading values: a cursor that linked plots share, and a readout beside the pointer. The player
// moves a second cursor through the event "playhead". reports/plot/hover.c writes the data.
"use strict";
(() => {
  /**
   * `map` is the offset and slope from values to pixels. For a heat map it is the lowest level's
   * value, the step, and the two levels, or -1, that also stand for all below and all above.
   * @typedef {{title: ?string, unit: ?string, decimals: number, map: number[], log?: boolean,
   *            wraps?: boolean, names?: string[]}} Axis
   * @typedef {{group: Element, name: string, x: number[], y: number[], isSpots: boolean,
   *            labels: (?string)[]}} Series
   * @typedef {{svg: SVGSVGElement, box: number[], x: Axis, y: Axis, heat?: Axis, oval?: boolean,
   *            series: Series[]}} Plot
   * @typedef {{heading: string, columns: string[], here: number, rows: Map<string, string[]>}} Reading
   */
  const panels = /** @type {SVGSVGElement[]} */ ([...document.querySelectorAll("svg[data-plot]")]);
  /** @type {Map<SVGSVGElement, Plot>} */
  const plots = new Map();
  const readout = document.body.appendChild(document.createElement("div"));
  readout.className = "readout";
  readout.hidden = true;

  /** @param {string} text */
  const numbers = (text) => text.split(",").map((word) => (word ? Number(word.replace("inf", "Infinity")) : NaN));

  /** @param {SVGSVGElement} svg @returns {Plot} */
  function plotOf(svg) {
    const known = plots.get(svg);
    if (known) return known;
    /** @type {number[]} */
    let x = [];
    const series = [...svg.querySelectorAll(".values")].map((values) => {
      const group = /** @type {Element} */ (values.parentElement);
      x = values.hasAttribute("data-x") ? numbers(values.getAttribute("data-x") ?? "") : x;
      return {
        group, x, name: group.getAttribute("data-name") ?? "", y: numbers(values.getAttribute("data-y") ?? ""),
        isSpots: values.classList.contains("spots"), labels: JSON.parse(values.getAttribute("data-labels") ?? "[]"),
      };
    });
    const plot = { ...JSON.parse(svg.dataset.plot ?? ""), svg, series };
    plots.set(svg, plot);
    return plot;
  }

  /** @param {Axis} axis @param {number} value */
  const toPixel = (axis, value) => axis.map[0] + axis.map[1] * (axis.log ? Math.log10(value) : value);

  /** @param {Axis} axis @param {number} pixel */
  function toValue(axis, pixel) {
    const value = (pixel - axis.map[0]) / axis.map[1];
    return axis.log ? 10 ** value : value;
  }

  /** @param {number} value @param {number} decimals */
  function digits(value, decimals) {
    if (Number.isNaN(value)) return "–";
    const text = Number.isFinite(value) ? Math.abs(value).toFixed(decimals) : "∞";
    return value < 0 && Number(text) !== 0 ? `−${text}` : text;
  }

  /** @param {Axis} axis @param {number} value */
  function format(axis, value) {
    if (axis.names) return axis.names[Math.round(value)] ?? "";
    return digits(axis.wraps ? value - 360 * Math.ceil((value - 180) / 360) : value, axis.decimals);
  }

  /** @param {Axis} axis */
  const titleOf = (axis) => (axis.title ?? "").replace(/_\{(.*?)\}/g, "_$1");
  /** @param {Axis} axis */
  const headerOf = (axis) => titleOf(axis) + (axis.unit ? ` (${axis.unit})` : "");
  /** @param {Axis} axis @param {number} value */
  const phrase = (axis, value) =>
    `${titleOf(axis)} ${format(axis, value)}${axis.unit === "°" ? "" : " "}${axis.unit ?? ""}`.trim();

  /** @param {Series} series */
  const isOn = (series) => !series.group.classList.contains("off");
  /** @param {Plot} plot */
  const linesOf = (plot) => plot.series.filter((series) => !series.isSpots && isOn(series));

  /** @param {Element} element @param {number} share of its height that must show */
  function isInView(element, share) {
    const { top, bottom, height } = element.getBoundingClientRect();
    const start = document.querySelector(".toolbar")?.getBoundingClientRect().bottom ?? 0;
    return height > 0 && Math.min(bottom, innerHeight) - Math.max(top, start) > share * height;
  }

  /** @param {SVGSVGElement} svg */
  const linkOf = (svg) => svg.closest("figure")?.dataset.link;

  /** @param {SVGSVGElement} svg The panels that show and share its cursor. */
  const partners = (svg) =>
    panels.filter((other) => other === svg ||
      (other.closest("figure") === svg.closest("figure") ? !other.classList.contains("off")
        : linkOf(svg) !== undefined && linkOf(other) === linkOf(svg) && isInView(other, 0)));

  /** @param {number[]} values @param {number} target */
  const nearest = (values, target) =>
    values.reduce((best, value, i) => (!(Math.abs(values[best] - target) <= Math.abs(value - target)) &&
      !Number.isNaN(value) ? i : best), 0);

  /** @param {Element} parent @param {string} tag @param {Record<string, string | number>} attributes */
  function draw(parent, tag, attributes) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    return parent.appendChild(element);
  }

  /** @param {string} kind */
  function erase(kind) {
    for (const cursor of document.querySelectorAll(`.cursor.${kind}`)) cursor.remove();
  }

  /** @param {Plot} plot @param {number} x @param {string} kind */
  function drawCursor(plot, x, kind) {
    const [left, top, right, bottom] = plot.box;
    const at = toPixel(plot.x, x);
    if (!(at >= left - 1 && at <= right + 1)) return;
    const cursor = draw(plot.svg, "g", { class: `cursor ${kind}` });
    draw(cursor, "line", { x1: at, x2: at, y1: top, y2: bottom });
    for (const series of kind === "pointing" ? linesOf(plot) : []) {
      const i = nearest(series.x, x);
      const cy = toPixel(plot.y, series.y[i]);
      const style = { class: series.group.classList[0], color: series.group.getAttribute("color") ?? "" };
      if (cy >= top - 1 && cy <= bottom + 1) draw(cursor, "circle", { ...style, cx: toPixel(plot.x, series.x[i]), cy, r: 3.5 });
    }
  }

  /** @param {Plot} plot @param {number} cx @param {number} cy */
  const drawRing = (plot, cx, cy) =>
    draw(draw(plot.svg, "g", { class: "cursor pointing" }), "circle", { class: "ring", cx, cy, r: 5 });

  /** The range of values that a heat map's colour stands for.
   * @param {Plot} plot @param {DOMPoint} at */
  function heatAt(plot, at) {
    const group = /** @type {?SVGGElement} */ (plot.svg.querySelector(".cells > g"));
    if (!group || !plot.heat) return "–";
    const cell = at.matrixTransform(group.transform.baseVal[0].matrix.inverse());
    const [low, step, below, above] = plot.heat.map;
    for (const path of /** @type {NodeListOf<SVGPathElement>} */ (group.querySelectorAll("path"))) {
      if (!path.isPointInStroke(cell)) continue;
      const level = Number(path.dataset.level);
      const value = low + step * level;
      const decimals = (String(Number((step / 2).toPrecision(2))).split(".")[1] ?? "").length;
      if (level === below) return `below ${digits(value + step / 2, decimals)}`;
      if (level === above) return `above ${digits(value - step / 2, decimals)}`;
      if (step === 1 && plot.heat.decimals === 0) return digits(value, 0);
      return `${digits(value, decimals)} ± ${digits(step / 2, decimals)}`;
    }
    return "–";
  }

  /** Where a point of a Mollweide map lies; null off the map.
   * @param {Plot} plot @param {DOMPoint} at */
  function directionAt(plot, at) {
    const [left, top, right, bottom] = plot.box;
    const x = (left + right - 2 * at.x) / (right - left);
    const y = (top + bottom - 2 * at.y) / (bottom - top);
    if (x * x + y * y >= 1) return null;
    const angle = Math.asin(y);
    const elevation = (Math.asin((2 * angle + Math.sin(2 * angle)) / Math.PI) * 180) / Math.PI;
    return `Azimuth ${digits((180 * x) / Math.cos(angle), 0)}°, elevation ${digits(elevation, 0)}°`;
  }

  /** @param {Plot} plot @param {DOMPoint} at @returns {?Reading} */
  function readHeat(plot, at) {
    const [x, y] = [toValue(plot.x, at.x), toValue(plot.y, at.y)];
    const heading = plot.oval ? directionAt(plot, at) : `${phrase(plot.x, x)}, ${phrase(plot.y, y)}`;
    if (!heading || !plot.heat) return null;
    const rows = new Map();
    for (const other of partners(plot.svg).map(plotOf)) {
      if (linkOf(plot.svg)) drawCursor(other, x, "pointing");
      if (other.svg.parentNode !== plot.svg.parentNode) continue;
      const there = new DOMPoint(toPixel(other.x, x), toPixel(other.y, y));
      drawRing(other, there.x, there.y);
      rows.set(other.svg.dataset.name ?? "", [heatAt(other, there)]);
    }
    return { heading, columns: [headerOf(plot.heat)], here: 0, rows };
  }

  /** A row for each series, and a column for each linked plot in view.
   * @param {Plot} plot @param {DOMPoint} at @returns {Reading} */
  function readLines(plot, at) {
    const places = linesOf(plot).map((series) => series.x[nearest(series.x, toValue(plot.x, at.x))]);
    const x = places[nearest(places, toValue(plot.x, at.x))];
    const linked = partners(plot.svg).map(plotOf);
    for (const other of linked) drawCursor(other, x, "pointing");
    const seen = linked.filter((other) => other === plot || (linesOf(other).length && isInView(other.svg, 0.5)));
    /** Panels that each hold one method fill one column together.
     * @param {Plot} other */
    const columnOf = (other) => {
      const title = other.svg.dataset.name;
      return title === undefined || other.series.some((series) => series.name === title) ? headerOf(other.y) : title;
    };
    const all = [...new Set(seen.map(columnOf))];
    const most = innerWidth < 700 ? 1 : 6;
    const first = Math.max(0, all.indexOf(columnOf(plot)) + 1 - most);
    const columns = all.slice(first, first + most);
    /** @type {Map<string, string[]>} */
    const rows = new Map();
    for (const other of seen.filter((each) => columns.includes(columnOf(each)))) {
      for (const series of linesOf(other)) {
        const i = nearest(series.x, x);
        const cells = rows.get(series.name) ?? columns.map(() => "");
        if (series.x[i] === x) cells[columns.indexOf(columnOf(other))] = format(other.y, series.y[i]);
        rows.set(series.name, cells);
      }
    }
    return { heading: phrase(plot.x, x), columns, here: columns.indexOf(columnOf(plot)), rows };
  }

  /** The nearest marker or bar.
   * @param {Plot} plot @param {DOMPoint} at @returns {?Reading} */
  function readSpot(plot, at) {
    const spots = plot.series.filter(isOn).flatMap((series) =>
      series.x.map((x, i) => ({ series, i, cx: toPixel(plot.x, x), cy: toPixel(plot.y, series.y[i]) })));
    const distances = spots.map(({ cx, cy }) => Math.hypot((cx - at.x) / (plot.y.names ? 30 : 1), cy - at.y));
    const index = nearest(distances, 0);
    if (!(distances[index] < 24)) return null;
    const { series, i, cx, cy } = spots[index];
    drawRing(plot, cx, cy);
    const rows = new Map([[series.name, [format(plot.x, series.x[i]), format(plot.y, series.y[i])]]]);
    return { heading: series.labels[i] ?? "", columns: [headerOf(plot.x), headerOf(plot.y)], here: plot.y.names ? 0 : 1, rows };
  }

  /** @param {Reading} reading @param {PointerEvent} event */
  function showReading({ heading, columns, here, rows }, event) {
    const title = document.createElement("p");
    const table = document.createElement("table");
    const swatches = new Map([...document.querySelectorAll("[data-switch]")].map((button) =>
      [button.getAttribute("data-switch"), button.firstElementChild]));
    title.textContent = heading;
    for (const [index, [name, cells]] of [/** @type {[string, string[]]} */ (["", columns]), ...rows].entries()) {
      const row = table.insertRow();
      const head = row.appendChild(document.createElement("th"));
      head.className = "text";
      head.append(swatches.get(name)?.cloneNode(true) ?? "", name);
      cells.forEach((text, column) => {
        const cell = row.appendChild(document.createElement(index ? "td" : "th"));
        cell.textContent = text;
        cell.classList.toggle("here", column === here);
      });
    }
    readout.replaceChildren(title, table);
    readout.hidden = false;
    /** @param {number} at @param {number} size @param {number} room */
    const beside = (at, size, room) => `${Math.max(8, at + 18 + size < room - 8 ? at + 18 : at - 18 - size)}px`;
    readout.style.left = "0";
    readout.style.left = beside(event.clientX, readout.offsetWidth, document.documentElement.clientWidth);
    readout.style.top = beside(event.clientY, readout.offsetHeight, innerHeight);
  }

  function leave() {
    erase("pointing");
    readout.hidden = true;
  }

  /** The pointer in the panel's pixels; null outside the axes.
   * @param {Plot} plot @param {MouseEvent} event */
  function locate(plot, event) {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(plot.svg.getScreenCTM()?.inverse());
    const [left, top, right, bottom] = plot.box;
    return at.x > left && at.x < right && at.y > top && at.y < bottom ? at : null;
  }

  for (const svg of panels) {
    /** @param {PointerEvent} event */
    const point = (event) => {
      const plot = plotOf(svg);
      const at = locate(plot, event);
      leave();
      const reading = at && (plot.heat ? readHeat : linesOf(plot).length ? readLines : readSpot)(plot, at);
      if (reading) showReading(reading, event);
    };
    svg.addEventListener("pointermove", point);
    svg.addEventListener("pointerdown", point);
    svg.addEventListener("pointerleave", (event) => event.pointerType === "touch" || leave());
    svg.addEventListener("click", (event) => {
      const at = locate(plotOf(svg), event);
      if (at && linkOf(svg)) document.dispatchEvent(new CustomEvent("seek", { detail: toValue(plotOf(svg).x, at.x) }));
    });
  }
  addEventListener("scroll", leave, { passive: true });

  document.addEventListener("playhead", (event) => {
    const x = /** @type {CustomEvent<number>} */ (event).detail;
    erase("playing");
    for (const svg of panels) if (linkOf(svg)) drawCursor(plotOf(svg), x, "playing");
  });
})();
