"""Write the pages of the manual that come from the shipped specs: python docs/regenerate.py"""

import sys
from dataclasses import replace
from pathlib import Path

from gtepdsl.data.binding.layouts import has_own_table, long_columns, row_set
from gtepdsl.document.benders import Decomposition
from gtepdsl.document.blocks import Code, Heading, Link, Paragraph, Table, joined
from gtepdsl.document.outline import Outline
from gtepdsl.document.render import render_markdown
from gtepdsl.document.write import describe
from gtepdsl.language.formulation import HOUR, declarations_of
from gtepdsl.language.load import load_formulation

NOTE = "<!-- Generated from specs/ by docs/regenerate.py. Edit the specs, and run it again. -->\n"
SPANNING = (
    "cohorts",
    "co2_budget",
    "build_rates",
    "reliability_standard",
)  # on a page of their own
PLANTS = (  # and so do these
    *("piecewise_fuel", "cofiring", "retrofits", "electrolysers", "hourly_matching"),
    *("colocation", "genx_colocation"),
)
CARRIERS = ("carriers", "converters", "tanks", "pipes")


def pages():
    paper = load_formulation("paper", switches={"rps": True, "co2_cap": True})
    every = {name: not name.startswith("pypsa_") for name in paper.families}
    staged = load_formulation("paper", switches=every | {"cohorts": False})
    everything = load_formulation("paper", switches=every | {"genx_stages": False})
    apart = (*SPANNING, *CARRIERS, "genx_stages")
    yearly = {name: on and name not in apart for name, on in every.items()}
    further = load_formulation("paper", switches=yearly | dict.fromkeys(PLANTS, False))
    return {
        "formulation.md": formulation(paper),
        "formulation-further.md": further_families(paper, further),
        "formulation-plants.md": plants(further, load_formulation("paper", switches=yearly)),
        "formulation-carriers.md": carriers(),
        "formulation-pathways.md": pathways(),
        "formulation-genx-stages.md": genx_stages(),
        "formulation-pypsa.md": pypsa(),
        "data-reference.md": data_reference(everything, staged),
    }


def formulation(paper):
    scope = [
        "This is the ",
        Code("paper"),
        " formulation with both of its policies on. The other families are in ",
        Link("further families", "formulation-further.md"),
        ", and ",
        Link("gtepdsl docs", "publishing.md"),
        " writes such a page for your own case.",
    ]
    return render_markdown("Formulation", [Paragraph(scope), *describe(Outline(paper))])


def further_families(paper, everything):
    known = declarations_of(paper)
    outline = Outline(everything, shows=lambda one: one not in known)
    scope = [
        "What is new or changed from the ",
        Link("formulation", "formulation.md"),
        " when the further families are on. Other symbols are defined there. ",
        Link("Fuels, hydrogen and sites", "formulation-plants.md"),
        " have a page of their own.",
    ]
    blocks = [Paragraph(scope), *outline.sections(), *Decomposition(outline).rows_and_budgets()]
    return render_markdown("Formulation: further families", blocks)


def plants(further, everything):
    known = declarations_of(further)
    scope = [
        "What fuel curves, several fuels, retrofits, electrolysers and sites add to the ",
        Link("further families", "formulation-further.md"),
        ". Other symbols are defined there, and in the ",
        Link("formulation", "formulation.md"),
        ".",
    ]
    outline = Outline(everything, shows=lambda one: one not in known)
    title = "Formulation: fuels, hydrogen and sites"
    return render_markdown(title, [Paragraph(scope), *outline.sections()])


def carriers():
    seasonal = {"long_duration_storage": True}
    known = declarations_of(load_formulation("paper", switches=seasonal))
    carried = load_formulation("paper", switches=seasonal | dict.fromkeys(CARRIERS, True))
    scope = [
        "What ",
        Link("other carriers", "carriers.md"),
        " add to the ",
        Link("formulation", "formulation.md"),
        " and its ",
        Link("further families", "formulation-further.md"),
        ". Their capacities stand in ",
        Link("cohorts", "formulation-pathways.md"),
        ", as those of resources do.",
    ]
    outline = Outline(carried, shows=lambda one: one not in known and not one.use)
    return render_markdown("Formulation: other carriers", [Paragraph(scope), *outline.sections()])


def pathways():
    known = declarations_of(load_formulation("paper"))
    spanning = load_formulation("paper", switches=dict.fromkeys(SPANNING, True))
    scope = [
        "What ",
        Link("stages and futures", "pathways.md"),
        " add to the ",
        Link("formulation", "formulation.md"),
        ", where the other symbols are defined.",
    ]
    outline = Outline(spanning, shows=lambda one: one not in known)
    return render_markdown("Formulation: pathways", [Paragraph(scope), *outline.sections()])


def genx_stages():
    known = declarations_of(load_formulation("genx"))
    staged = load_formulation("genx", switches={"genx_stages": True})
    scope = [
        "What ",
        Link("GenX's stages", "genx.md#several-stages"),
        " add to the ",
        Link("formulation", "formulation.md"),
        ", where the other symbols are defined.",
    ]
    outline = Outline(staged, shows=lambda one: one not in known)
    return render_markdown("Formulation: GenX's stages", [Paragraph(scope), *outline.sections()])


def pypsa():
    shipped = load_formulation("pypsa").families
    every = load_formulation("pypsa", switches={x: True for x in shipped if x.startswith("pypsa_")})
    scope = [
        "The model of an ",
        Link("imported PyPSA network", "pypsa.md"),
        ", with all its families on. Each parameter is a column in the table of its set, or, if "
        "it varies by hour, may be a table of its own.",
    ]
    return render_markdown("Formulation: PyPSA", [Paragraph(scope), *Outline(every).sections()])


def data_reference(everything, staged):
    everything = replace(everything, parameters=everything.parameters | staged.parameters)
    parameters = [one for one in everything.parameters.values() if not one.builtin]
    scope = [
        "Every value that the families of the formulations paper and genx read, by the file that "
        "holds it. A family that is "
        "off reads nothing. A blank cell or an absent column takes the default, and a default of "
        "none means that the limit or the term does not apply. See also ",
        Link("how tables may be laid out and saved", "cases.md"),
        ".",
    ]
    blocks = [
        Paragraph(scope),
        Heading("case.yaml"),
        Paragraph(["Under ", Code("parameters:"), "."]),
    ]
    blocks.append(table([one for one in parameters if not one.over]))
    for base in everything.base_sets.values():
        if base.name == HOUR:
            continue
        text = [f"{base.doc} The column ", Code(base.name), " names each row."]
        text += [" The table may be absent."] * base.optional
        blocks += [Heading(f"{base.table}.csv"), Paragraph(text)]
        if columns := [one for one in parameters if one.over == (base.name,)]:
            blocks.append(table(columns))
    own = [one for one in parameters if has_own_table(one)]
    layout = ["Each of these is a file named for it, such as ", Code("demand.csv"), "."]
    blocks += [Heading("Tables of their own"), Paragraph(layout), table(own, with_layout=True)]
    return render_markdown("Data reference", blocks)


def table(parameters, with_layout=False):
    headers = ["Name", *["Layout"] * with_layout, "Values", "Default", "Family", "Meaning"]
    rows = [
        [
            [Code(one.name)],
            *([layout_of(one)] if with_layout else []),
            [values_of(one)],
            [default_of(one)],
            [Code(one.family)],
            [one.doc],
        ]
        for one in parameters
    ]
    return Table("", [(header, 1 / len(headers)) for header in headers], rows)


def layout_of(parameter):
    if len(parameter.over) != 2:
        return ["columns ", *joined(map(Code, [*long_columns(parameter.over), parameter.name]))]
    down = row_set(parameter)
    across = parameter.over[parameter.over[0] == down]
    return ["column ", Code(down), f", then one for each {across.replace('_', ' ')}"]


def values_of(parameter):
    if parameter.type != "number":
        return f"a {parameter.to}" if parameter.type == "map" else parameter.type
    limits = {">": parameter.above, "≥": parameter.min, "≤": parameter.max}
    ranges = [f"{sign} {at:g}" for sign, at in limits.items() if at is not None]
    return ", ".join([parameter.unit or "number", *ranges])


def default_of(parameter):
    match parameter.default:
        case None if parameter.optional:
            return "none"
        case None:
            return f"required for {parameter.needed_for}" if parameter.needed_for else "required"
        case bool(flag):
            return "yes" if flag else "no"
        case str(text):
            return text
    return f"{parameter.default:g}"


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent
    for name, text in pages().items():
        (folder / name).write_text(NOTE + text, encoding="utf-8", newline="\n")
