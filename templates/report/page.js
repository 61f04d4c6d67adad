// Draws the page's figures in one look, and lets its tables be sorted and filtered.
// Labels come escaped for plotly; any other text from the data goes through textContent.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);

function draw(name, traces, layout) {
  const element = document.getElementById(`chart-${name}`);
  if (!element) return null;
  const axis = { gridcolor: "#eef1f4", zerolinecolor: "#c9d1d9", automargin: true, ticklabelstandoff: 6 };
  const look = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#44505d" },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#c9d1d9", font: { color: "#1d2733" }, namelength: -1 },
    ...layout,
    margin: { l: 10, r: 10, t: 10, b: 10, ...layout.margin },
    legend: { orientation: "h", x: 0, xref: "container", y: 0, yref: "container", traceorder: "normal", ...layout.legend },
    xaxis: { ...axis, ...layout.xaxis },
    yaxis: { ...axis, hoverformat: ",.4~r", ...layout.yaxis },
  };
  Plotly.react(element, traces, look, {
    responsive: true,
    displaylogo: false,
    doubleClick: "reset+autosize",
    modeBarButtons: [["toImage", "autoScale2d"]],
    toImageButtonOptions: { filename: name, scale: 2 },
  });
  return element;
}

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const isText = heading.classList.contains("text");
  const order = heading.getAttribute("aria-sort");
  const rising = order ? order === "descending" : isText;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", rising ? "ascending" : "descending");

  const collator = new Intl.Collator(undefined, { numeric: true });
  const cell = (row) => row.cells[heading.cellIndex];
  const value = (row) => Number(cell(row).dataset.value ?? -Number.MAX_VALUE);
  const compare = (a, b) =>
    isText ? collator.compare(cell(a).textContent, cell(b).textContent) : value(a) - value(b);
  body.append(...[...body.rows].sort((a, b) => (rising ? compare(a, b) : compare(b, a))));
}

function filterBy(input) {
  const words = input.value.toLowerCase().split(/\s+/);
  for (const row of document.getElementById(input.dataset.filters).tBodies[0].rows) {
    const text = [...row.querySelectorAll(".text")].map((cell) => cell.textContent).join(" ");
    row.hidden = !words.every((word) => text.toLowerCase().includes(word));
  }
}

function enliven(part, figures) {
  for (const heading of part.querySelectorAll(".sortable th")) {
    heading.addEventListener("click", () => sortBy(heading));
  }
  for (const input of part.querySelectorAll("[data-filters]")) {
    input.addEventListener("input", () => filterBy(input));
  }
  for (const [name, figure] of Object.entries(figures)) {
    if (figure) draw(name, figure.data, figure.layout);
  }
}

enliven(document, data.figures);
