"use strict";

/** @typedef {{ row: HTMLTableRowElement, text: string, number: number }} SortKey */
/** @typedef {{ element: Element, text: string, box: DOMRect }} Mark */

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
    return { element, text, box: element.getBBox() };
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
      const distance = Math.hypot(gap(at.x, mark.box.x, mark.box.width), gap(at.y, mark.box.y, mark.box.height));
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

for (const heading of document.querySelectorAll("th")) heading.addEventListener("click", () => sortBy(heading));
const tipBox = document.getElementById("tip");
if (tipBox) for (const plot of document.querySelectorAll("svg")) showValuesOnHover(plot, tipBox);
