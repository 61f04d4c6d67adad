"""The manual's examples run, and its links lead somewhere.

Each page is followed from top to bottom in an empty folder. In a `console` block every `$ ` command
must succeed, unless it ends in `# exits N`: then the lines shown under it must be in its output.
A `python` block is run, and a block whose first line is `# file: PATH` is saved there.
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

from tests.optional import require

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
PROGRAMS = {"--pdf": "pdflatex", "--solver cbc": "cbc", "--solver glpk": "glpsol"}


def examples(text):
    for indent, language, body in FENCE.findall(text):
        body = re.sub(f"(?m)^{indent}", "", body)
        if language in ("console", "python") or body.startswith("# file: "):
            yield language, body


def run_command(command, shown, note):
    """Run a command as a shell would, and move to the folder in which it ends."""
    require("bash", *(program for flag, program in PROGRAMS.items() if flag in command))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run = subprocess.run(
        ["bash", "-o", "pipefail", "-c", f"trap 'pwd > \"$NOTE\"' EXIT\n{command}"],
        env={**os.environ, "PATH": path, "NOTE": str(note)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )
    failure = re.search(r"# exits (\d+)$", command)
    assert run.returncode == (int(failure[1]) if failure else 0), f"$ {command}\n{run.stdout}"
    if failure:
        for line in map(str.strip, shown.splitlines()):
            assert line == "..." or line in run.stdout, f"$ {command}\n{run.stdout}"
    os.chdir(note.read_text().removesuffix("\n"))


def follow(text, folder, monkeypatch):
    (folder / "page").mkdir()
    monkeypatch.chdir(folder / "page")
    namespace = {"__name__": "__main__"}
    for language, body in examples(text):
        if body.startswith("# file: "):
            first, _, content = body.partition("\n")
            file = Path(first.removeprefix("# file: ").strip())
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(content, encoding="utf-8")
        elif language == "python":
            exec(compile(body, "<manual>", "exec"), namespace)
        else:
            commands = re.findall(r"(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", body)
            assert commands, f"a console block has no command:\n{body}"
            for command, shown in commands:
                run_command(command, shown, folder / "working-folder")


def anchors(page):
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    titles = re.findall(r"(?m)^#+ (.*)", prose)
    return {re.sub(r"[^\w\- ]", "", title.strip().lower()).replace(" ", "-") for title in titles}


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    for link in re.findall(r'(?:(?<!\\)\]\(|src="|href=")([^)"\s]+)', prose):
        if re.match(r"[a-z]+:", link):
            continue
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (
            anchor and target.suffix == ".md" and anchor not in anchors(target)
        ):
            yield link


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(examples(page.read_text(encoding="utf-8")))],
    ids=lambda page: page.stem,
)
def test_the_examples_of_the_page_run(page, tmp_path, monkeypatch):
    follow(page.read_text(encoding="utf-8"), tmp_path, monkeypatch)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_relative_links_of_the_page_lead_somewhere(page):
    assert list(broken_links(page)) == []


def test_blocks_share_a_folder_and_a_namespace(tmp_path, monkeypatch):
    page = (
        "```csv\n# file: case/a.csv\nzone\n```\n```python\nname = 'b.csv'\n```\n"
        "```console\n$ cd case\n$ cp a.csv \\\n  b.csv\n```\n```sh\n$ false\n```\n"
        "```python\nimport os\nos.rename(name, 'c.csv')\n```\n"
    )
    follow(page, tmp_path, monkeypatch)
    assert (tmp_path / "page/case/c.csv").read_text() == "zone\n"


@pytest.mark.parametrize(
    "block", ["$ true\n$ false", "$ true  # exits 2", "$ echo yes; exit 2  # exits 2\nno", "ls"]
)
def test_an_example_that_is_untrue_fails(block, tmp_path, monkeypatch):
    with pytest.raises(AssertionError):
        follow(f"```console\n{block}\n```\n", tmp_path, monkeypatch)


def test_a_missing_file_or_heading_is_a_broken_link(tmp_path):
    page = tmp_path / "a.md"
    page.write_text("# The `top`\n[a](#the-top) [b](a.md#end) ![c](c.png) [d](https://example.org)")
    assert list(broken_links(page)) == ["a.md#end", "c.png"]
