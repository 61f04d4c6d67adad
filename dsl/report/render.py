"""A page as one HTML file, with its style, its scripts and its data inside."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from ..errors import InputError
from ..files import write_file
from .parts import Chart, Page, Section, Tile, deflated

MARK = '<meta name="generator" content="gtepdsl">'  # by which a report is told from other files


def check_file(file: Path) -> None:
    """Refuse to replace anything but an earlier report."""
    try:
        if file.is_dir():
            raise InputError(
                f"{file} is a folder. Give the name of a file, as in {file / 'x.html'}."
            )
        if not file.exists():
            return
        is_report = False
        if file.is_file():
            with file.open("rb") as opened:
                is_report = MARK.encode() in opened.read(500)
    except OSError as error:
        raise InputError(f"Cannot write {file}: {error.strerror}.") from None
    if not is_report:
        raise InputError(f"{file} exists, and is no report of ours. Give another name with --out.")


def write_page(page: Page, file: Path) -> None:
    check_file(file)
    data = {
        "figures": _figures(page.sections),
        "hourly": next((one.hourly for one in page.sections if one.hourly), None),
        "firstYear": page.years and page.years.first,
    }
    assets = files("gtepdsl.templates") / "report"
    scripts = [assets / "page.js", assets / "dispatch.js"]
    if page.years:
        scripts.append(assets / "years.js")
    if data["figures"] or page.years:
        scripts.insert(0, files("plotly") / "package_data" / "plotly.min.js")
    text = _template("page").render(
        page=page,
        mark=MARK,
        data=data,
        style=(assets / "style.css").read_text("utf-8"),
        scripts=[script.read_text("utf-8") for script in scripts],
    )
    write_file(file, text)


def packed_year(tiles: Sequence[Tile], sections: Sequence[Section]) -> str:
    """What years.js puts in the page when the year is picked."""
    sections = [section for section in sections if section.items]
    parts: Any = _template("parts").module
    body = parts.tiles(tiles) + parts.sections(sections)
    return deflated({"body": body, "links": parts.links(sections), "figures": _figures(sections)})


def _figures(sections: Sequence[Section]) -> dict[str, Any]:
    items = (item for section in sections for item in section.items)
    return {item.name: item.figure for item in items if isinstance(item, Chart)}


@cache
def _template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader("gtepdsl.templates", "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(f"{name}.html.j2")
