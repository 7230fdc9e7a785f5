"use strict";

// Sorting: numbers by size, then text, with empty cells last either way.
for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const body = heading.closest("table").tBodies[0];
    const keyed = [...body.rows].map((row) => {
      const cell = row.cells[heading.cellIndex];
      const text = cell.title || cell.textContent;
      return { row, text, number: Number(text.replace(/^(-?)inf$/, "$1Infinity")) };
    });
    const rank = (key) => (key.text === "" ? 2 : Number(Number.isNaN(key.number)));
    const within = (a, b) => (rank(a) ? a.text.localeCompare(b.text, undefined, { numeric: true }) : a.number - b.number);
    keyed.sort((a, b) => rank(a) - rank(b) || direction * within(a, b));
    body.append(...keyed.map((key) => key.row));
  });
}

// Hovering: the values of the nearest mark. In an SVG file of its own, each mark's <title> does this job.
const tip = document.getElementById("tip");
for (const plot of document.querySelectorAll(".plot svg")) {
  const marks = [...plot.querySelectorAll(".mark")].map((element) => {
    const title = element.querySelector("title");
    title.remove();
    return { element, text: title.textContent, box: element.getBBox() };
  });
  let hovered = null;
  const show = (mark, event) => {
    hovered?.element.classList.remove("hovered");
    hovered = mark;
    tip.hidden = !mark;
    if (!mark) return;
    mark.element.classList.add("hovered");
    tip.textContent = mark.text;
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${Math.max(4, event.clientY - tip.offsetHeight - 10)}px`;
  };
  const track = (event) => {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(plot.getScreenCTM().inverse());
    const gap = (value, start, size) => Math.max(start - value, 0, value - start - size);
    let nearest = null;
    let least = 40;
    for (const mark of marks) {
      const distance = Math.hypot(gap(at.x, mark.box.x, mark.box.width), gap(at.y, mark.box.y, mark.box.height));
      if (distance < least) [nearest, least] = [mark, distance];
    }
    show(nearest, event);
  };
  plot.addEventListener("pointermove", track);
  plot.addEventListener("pointerdown", track);
  plot.addEventListener("pointerleave", (event) => event.pointerType === "touch" || show(null));
  addEventListener("scroll", () => hovered && show(null));
}
