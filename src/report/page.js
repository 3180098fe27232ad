// Moves between pages. The report is complete without this script, which only adds the controls.
"use strict";
const byId = (id) => document.getElementById(id);
const section = byId("pages");
const bar = section.querySelector(".bar");
const rows = [...section.querySelectorAll(".row")];
let current = -1;

const pageIn = (row) => row.children[byId("lane").value];
const wanted = (row) => pageIn(row).matches(byId("kind").value);

function show(index) {
  section.open = true;
  rows[current]?.classList.remove("current");
  current = index;
  rows[index].classList.add("current");
  count();
  rows[index].style.scrollMarginTop = `${bar.offsetHeight}px`;
  rows[index].scrollIntoView();
}

function count() {
  const total = rows.filter(wanted).length;
  const here = current >= 0 && wanted(rows[current]);
  byId("count").textContent = here ? `${rows.slice(0, current + 1).filter(wanted).length} of ${total}` : `${total} in all`;
  byId("previous").disabled = byId("next").disabled = total === 0;
}

// The marked row while it is in view. Once the reader has scrolled away, the row above the first in view.
function position() {
  const top = bar.getBoundingClientRect().bottom;
  const marked = rows[current]?.getBoundingClientRect();
  if (marked && marked.bottom > top && marked.top < innerHeight) return current;
  return rows.findIndex((row) => row.getBoundingClientRect().bottom > top) - 1;
}

function step(direction) {
  const from = Math.max(position(), -1);
  for (let distance = 1; distance <= rows.length; distance++) {
    const index = (from + direction * distance + 2 * rows.length) % rows.length;
    if (wanted(rows[index])) return show(index);
  }
}

// An optimum is never chosen itself: it is shown beside a pagination that is held against it.
function choose(lane) {
  const list = byId("lane");
  if (list.selectedOptions[0].dataset.optimum === `${lane}`) return;
  section.dataset.lane = list.value = list.querySelector(`[value="${lane}"], [data-optimum="${lane}"]`).value;
  count();
}

byId("next").onclick = () => step(1);
byId("previous").onclick = () => step(-1);
byId("kind").onchange = count;
byId("lane").onchange = (event) => choose(event.target.value);
byId("goto").onchange = (event) => {
  const index = rows.findIndex((row) => pageIn(row).dataset.page === event.target.value);
  if (index >= 0) show(index);
};
section.querySelectorAll(".map svg").forEach((strip, lane) => {
  strip.onclick = (event) => {
    choose(lane);
    show(Math.min(rows.length - 1, Math.floor((event.offsetX / strip.clientWidth) * rows.length)));
  };
});
// A link to a page also chooses its pagination, which may be hidden.
document.addEventListener("click", ({ target }) => {
  if (!target.matches("a[data-lane]")) return;
  choose(target.dataset.lane);
  show(rows.indexOf(byId(target.hash.slice(1))));
});
section.querySelector(".controls").hidden = false;
count();
