"""Open a page in headless Chromium, and ask it questions."""

import html
import json
import re
import subprocess

from tests.optional import installed, require

# Comes first in the page, so that it hears of every error.
LISTENER = """<script>
const errors = [];
addEventListener("error", (event) => errors.push(event.message));
addEventListener("unhandledrejection", (event) => errors.push(String(event.reason)));
addEventListener("securitypolicyviolation", (event) => errors.push(event.blockedURI));
console.error = (...parts) => errors.push(parts.join(" "));
</script>"""

QUESTION = """<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => all(selector).map((node) => node.textContent.trim());
const rows = (table) => all(`#${table} tbody tr:not([hidden])`).map(
  (row) => [...row.cells].map((cell) => cell.firstChild?.textContent ?? ""));
const traces = (chart, axis) => Object.fromEntries(
  document.getElementById(`chart-${chart}`).data.map((trace) => [trace.name, trace[axis]]));
function enter(selector, value, event = "change") {
  document.querySelector(selector).value = value;
  document.querySelector(selector).dispatchEvent(new Event(event));
}
addEventListener("load", async () => {
  if (typeof yearShown !== "undefined") await yearShown;
  const marks = (chart) => [...chart.querySelectorAll(".cartesianlayer .trace path")]
    .filter((path) => path.getBBox().width + path.getBBox().height > 0).length;
  const drawn = Object.fromEntries(all(".chart").map((chart) => [chart.id.slice(6), marks(chart)]));
  let answer = null;
  try { answer = await (async () => { BODY })(); } catch (error) { errors.push(error.stack); }
  document.title = JSON.stringify({ errors, drawn, answer });
});
</script>"""


def ask(file, body="return null;"):
    """How many marks each chart has, and what the JavaScript `body` returns."""
    chromium = "chromium-browser" if installed("chromium-browser") else "chromium"
    require(chromium)
    text = file.read_text("utf-8").replace("</title>", f"</title>{LISTENER}", 1)
    copy = file.with_name(f"asked-{file.name}")
    copy.write_text(text + QUESTION.replace("BODY", body), "utf-8")
    done = subprocess.run(
        [
            chromium,
            *("--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage"),
            *("--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"),
            f"--user-data-dir={file.with_name('profile')}",
            *("--window-size=1280,900", "--virtual-time-budget=5000", "--dump-dom"),
            copy.as_uri(),
        ],
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        check=True,
    )
    found = json.loads(html.unescape(re.search("<title>(.*?)</title>", done.stdout)[1]))
    assert not found["errors"], found["errors"]
    return found["drawn"], found["answer"]
