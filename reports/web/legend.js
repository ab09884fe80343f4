// The legend: a click switches a series on the whole page, a double click shows it alone, and
// pointing at an entry dims the others.
"use strict";
(() => {
  /** @param {string} selector @param {ParentNode} [root] */
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  /** @param {Element} button */
  const nameOf = (button) => button.getAttribute("data-switch") ?? "";
  const buttons = all("[data-switch]");
  const drawn = all("figure [data-name]");
  const shared = new Set(all(".toolbar [data-switch]").map(nameOf));
  /** @type {Set<string>} */
  const hidden = new Set();

  /** The names that a button's legend lists.
   * @param {Element} button */
  const neighbours = (button) =>
    shared.has(nameOf(button)) ? [...shared] : all("[data-switch]", button.parentNode ?? document).map(nameOf);

  function show() {
    for (const button of buttons) button.setAttribute("aria-pressed", String(!hidden.has(nameOf(button))));
    for (const element of drawn) element.classList.toggle("off", hidden.has(element.getAttribute("data-name") ?? ""));
    dim([]);
  }

  /** @param {string[]} names */
  function dim(names) {
    for (const element of drawn) element.classList.toggle("dim", names.includes(element.getAttribute("data-name") ?? ""));
  }

  for (const button of buttons) {
    const name = nameOf(button);
    const others = () => neighbours(button).filter((other) => other !== name && other !== "reference");
    button.classList.toggle("shared", shared.has(name) && !button.closest(".toolbar"));
    button.setAttribute("title", "Click to hide or show; double-click to show alone");
    button.addEventListener("click", () => {
      if (!hidden.delete(name)) hidden.add(name);
      show();
    });
    button.addEventListener("dblclick", () => {
      const isAlone = others().every((other) => hidden.has(other));
      for (const other of others()) hidden[isAlone ? "delete" : "add"](other);
      hidden.delete(name);
      show();
    });
    button.addEventListener("pointerenter", () => dim(hidden.has(name) ? [] : others()));
    button.addEventListener("pointerleave", () => dim([]));
  }

  // Links to sections must clear the toolbar, however many rows it has.
  const toolbar = document.querySelector(".toolbar");
  if (toolbar) {
    const measure = () => document.documentElement.style.setProperty("--toolbar", `${toolbar.clientHeight + 12}px`);
    new ResizeObserver(measure).observe(toolbar);
  }
})();
