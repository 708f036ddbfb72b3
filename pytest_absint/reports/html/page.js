"use strict";
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const tip = byId("tip");
const filters = byId("filters");
const alarms = all("details");

// Lists only the alarms that match every choice, and the headings that have some.
function filter() {
  const chosen = all("select", filters).filter((each) => each.value);
  const lists = new Map();
  let shown = 0;
  for (const alarm of alarms) {
    const matches = chosen.every((each) => alarm.dataset[each.name] === each.value);
    const item = alarm.parentElement;
    if (item.hidden === matches) item.hidden = !matches;
    lists.set(item.parentElement, matches || lists.get(item.parentElement));
    shown += matches;
  }
  for (const [list, used] of lists) list.previousElementSibling.hidden = !used;
  filters.querySelector("output").value = chosen.length ? `${shown} of ${alarms.length} alarms` : "";
}

// Shows a line or a file, and hides the other files.
function reveal(target) {
  if (!target) return;
  const file = target.closest("section");
  for (const each of all("main section")) each.hidden = each !== file;
  for (const line of all(".here")) line.classList.remove("here");
  if (target !== file) target.classList.add("here");
  target.scrollIntoView({ block: target === file ? "start" : "center" });
}

// Opens one alarm, and writes the notes of its slice below their lines.
function select(alarm) {
  for (const each of all("details[open]")) each.open = false;
  for (const line of all("[data-note]")) delete line.dataset.note;
  if (!alarm) return;
  if (alarm.parentElement.hidden) {
    filters.reset();
    filter();
  }
  alarm.open = true;
  for (const step of all(".slice a[href]", alarm)) {
    const line = byId(step.hash.slice(1));
    const notes = [line.dataset.note, step.querySelector("em").textContent];
    if (line.dataset.line) line.dataset.note = notes.filter(Boolean).join("; ");
  }
  alarm.scrollIntoView({ block: "nearest" });
  reveal(byId(alarm.dataset.place));
}

function follow(id) {
  const target = byId(id);
  if (target?.matches("details")) select(target);
  else if (target?.closest("section")) reveal(target);
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  const alarm = event.target.closest("summary")?.parentElement;
  if (link || alarm) event.preventDefault();
  if (alarm?.open) return select(null);
  const id = link?.hash.slice(1) ?? alarm?.id ?? event.target.dataset.alarm;
  if (!id) return;
  if (location.hash !== `#${id}`) history.pushState(null, "", `#${id}`);
  follow(id);
});

document.addEventListener("mouseover", (event) => {
  const text = event.target.dataset.tip;
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  tip.style.left = "0";
  const box = event.target.getBoundingClientRect();
  const fitsBelow = box.bottom + 6 + tip.offsetHeight < innerHeight;
  tip.style.top = `${fitsBelow ? box.bottom + 6 : box.top - 6 - tip.offsetHeight}px`;
  tip.style.left = `${Math.max(0, Math.min(box.left, innerWidth - tip.offsetWidth - 8))}px`;
});

filters?.addEventListener("change", filter);
addEventListener("hashchange", () => follow(location.hash.slice(1)));
reveal(document.querySelector("main section"));
select(document.querySelector("details.new"));
follow(location.hash.slice(1));
