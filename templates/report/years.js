// Shows the year that is picked. Each lies deflated in the page, and is opened only when asked for.
"use strict";

async function inflated(id) {
  const characters = atob(document.getElementById(id).textContent);
  if (!characters) return null;
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

const stageMenu = document.getElementById("stage");
const futureMenu = document.getElementById("future");
const futureCount = futureMenu?.length ?? 1;
const pickedYear = () => (stageMenu?.selectedIndex ?? 0) * futureCount + (futureMenu?.selectedIndex ?? 0);
const picked = {}; // the zone and the period that the reader chose, which carry over to the next year
let yearShown;

async function showYear(year, week) {
  if (stageMenu) stageMenu.selectedIndex = Math.floor(year / futureCount);
  if (futureMenu) futureMenu.selectedIndex = year % futureCount;
  const [parts, hourly] = await Promise.all([inflated(`year-${year}`), inflated(`hours-${year}`)]);
  if (year !== pickedYear()) return;
  const body = document.getElementById("year-body");
  body.style.minHeight = `${body.offsetHeight}px`; // so that the page does not jump
  for (const chart of body.querySelectorAll(".chart")) Plotly.purge(chart);
  body.innerHTML = parts.body; // written by the same template as the rest of the page
  document.getElementById("year-links").innerHTML = parts.links;
  enliven(body, parts.figures);
  if (week !== undefined) Object.assign(picked, { zone: "", period: hourly?.windows[week].name });
  if (hourly) showDispatch(hourly, picked);
  body.style.minHeight = "";
}

async function openYear({ year, week }) {
  await (yearShown = showYear(year, week));
  ((week !== undefined && document.getElementById("dispatch")) || document.getElementById("one-year")).scrollIntoView();
}

for (const menu of [stageMenu, futureMenu]) {
  menu?.addEventListener("change", () => (yearShown = showYear(pickedYear())));
}
for (const link of document.querySelectorAll("[data-opens]")) {
  link.addEventListener("click", () => openYear(JSON.parse(link.dataset.opens)));
}
for (const chart of document.querySelectorAll(".chart")) {
  chart.on("plotly_click", (event) => event.points[0].customdata && openYear(event.points[0].customdata));
}
yearShown = showYear(data.firstYear);
