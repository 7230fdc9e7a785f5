"use strict";

/** @typedef {{ row: HTMLTableRowElement, text: string, number: number }} SortKey */
/** @typedef {{ element: SVGPathElement, text: string, box?: DOMRect }} Mark */

/**
 * Numbers by size, then text, with empty cells last either way.
 * @param {HTMLTableCellElement} heading
 */
function sortBy(heading) {
  const body = heading.closest("table")?.tBodies[0];
  if (!body) return;
  const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode?.children ?? []) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const keys = [...body.rows].map((row) => {
    const cell = row.cells[heading.cellIndex];
    const text = cell.title || cell.textContent || "";
    return { row, text, number: Number(text.replace(/^(-?)inf$/, "$1Infinity")) };
  });
  /** @type {(key: SortKey) => number} */
  const rank = (key) => (key.text === "" ? 2 : Number(Number.isNaN(key.number)));
  /** @type {(a: SortKey, b: SortKey) => number} */
  const within = (a, b) => (rank(a) ? a.text.localeCompare(b.text, undefined, { numeric: true }) : a.number - b.number);
  keys.sort((a, b) => rank(a) - rank(b) || direction * within(a, b));
  body.append(...keys.map((key) => key.row));
}

/**
 * Shows the values of the mark nearest the pointer. In an SVG file of its own, each mark's title does this job.
 * @param {SVGSVGElement} plot
 * @param {HTMLElement} tip
 */
function showValuesOnHover(plot, tip) {
  /** @type {Mark[]} */
  const marks = [...plot.querySelectorAll("path")].filter((path) => path.matches(".mark")).map((element) => {
    const text = element.textContent ?? "";
    element.replaceChildren();
    return { element, text };
  });
  /** @type {Mark | undefined} */
  let hovered;
  const hide = () => {
    if (hovered) tip.hidden = true;
    hovered?.element.classList.remove("hovered");
    hovered = undefined;
  };
  /** @type {(value: number, start: number, size: number) => number} */
  const gap = (value, start, size) => Math.max(start - value, 0, value - start - size);
  /** @param {PointerEvent} event */
  const track = (event) => {
    hide();
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(plot.getScreenCTM()?.inverse());
    let least = 40;
    for (const mark of marks) {
      // A plot in a closed fold has no size, so marks are measured when they are first wanted.
      const box = (mark.box ??= mark.element.getBBox());
      const distance = Math.hypot(gap(at.x, box.x, box.width), gap(at.y, box.y, box.height));
      if (distance < least) [hovered, least] = [mark, distance];
    }
    if (!hovered) return;
    hovered.element.classList.add("hovered");
    tip.hidden = false;
    tip.textContent = hovered.text;
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${Math.max(4, event.clientY - tip.offsetHeight - 10)}px`;
  };
  plot.addEventListener("pointermove", track);
  plot.addEventListener("pointerdown", track);
  // A finger leaves as soon as it is lifted, so its tip stays until the page is moved.
  plot.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
  addEventListener("touchmove", hide, { passive: true });
}

/**
 * In a table wider than the screen, holds its key columns in view, or as many as leave room to scroll the others.
 * @param {Element} box
 */
function pinKeys(box) {
  const table = box.querySelector("table");
  if (!table) return;
  const fits = table.offsetWidth <= box.clientWidth + 1;
  box.classList.toggle("fits", fits);
  const keys = [...table.rows[0].cells].filter((cell) => cell.matches(".key"));
  /** @type {(cells: HTMLElement[]) => number} */
  const widthOf = (cells) => cells.reduce((sum, cell) => sum + cell.getBoundingClientRect().width, 0);
  const pinned = keys.filter((_, place) => !fits && widthOf(keys.slice(0, place + 1)) <= 0.7 * box.clientWidth);
  const offsets = keys.map((_, place) => [widthOf(pinned.slice(0, place)), widthOf(pinned.slice(place + 1))]);
  for (const [place, key] of keys.entries()) {
    const isPinned = pinned.includes(key);
    for (const row of table.rows) {
      const cell = row.cells[key.cellIndex];
      cell.classList.toggle("pinned", isPinned);
      [cell.style.left, cell.style.right] = offsets[place].map((offset) => (isPinned ? `${offset}px` : ""));
    }
  }
}

/** Opens the fold that the address leads to. */
function openTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  target?.closest("details")?.setAttribute("open", "");
  target?.scrollIntoView();
}

// The figure changes size when the window does, and when its fold is opened.
const sizes = new ResizeObserver((figures) => {
  for (const { target } of figures) target.querySelectorAll(".scroll").forEach(pinKeys);
});
for (const figure of document.querySelectorAll("figure.table")) sizes.observe(figure);
addEventListener("hashchange", openTarget);
if (location.hash) openTarget();
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((fold) => (fold.open = true)));
for (const heading of document.querySelectorAll("th")) heading.addEventListener("click", () => sortBy(heading));
const tipBox = document.getElementById("tip");
if (tipBox) for (const plot of document.querySelectorAll("svg")) showValuesOnHover(plot, tipBox);
