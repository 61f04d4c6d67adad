"""A page as one HTML file, with its style, its scripts and its data inside."""

from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..errors import InputError
from ..files import write_file
from .parts import Chart, Page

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
    environment = Environment(
        loader=PackageLoader("gtepdsl.templates", "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    charts = (item for one in page.sections for item in one.items if isinstance(item, Chart))
    figures = {chart.name: chart.figure for chart in charts}
    hourly = next((one.hourly for one in page.sections if one.hourly), None)
    assets = files("gtepdsl.templates") / "report"
    scripts = [assets / "page.js", assets / "dispatch.js"]
    if figures:
        scripts.insert(0, files("plotly") / "package_data" / "plotly.min.js")
    text = environment.get_template("page.html.j2").render(
        page=page,
        mark=MARK,
        data={"figures": figures, "hourly": hourly},
        style=(assets / "style.css").read_text("utf-8"),
        scripts=[script.read_text("utf-8") for script in scripts],
    )
    write_file(file, text)
