import re
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from gtepdsl.cli import app
from gtepdsl.data.example import example_folder
from gtepdsl.document.outline import Outline
from gtepdsl.document.pdf import compile_pdf
from gtepdsl.document.render import braces_counted_by_github
from gtepdsl.document.write import FRAGMENT, GITHUB_LIMIT, LATEX, MARKDOWN, PDF, write_documents
from gtepdsl.errors import InputError
from gtepdsl.language.load import load_formulation
from tests.optional import require

DOCS = Path(__file__).resolve().parents[2] / "docs"
ARTICLE = r"""\documentclass[%s]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,amsmath,amssymb,booktabs,graphicx,longtable}
\begin{document}\appendix\section{Model}
%s
\end{document}"""


def all_on(name):
    """Each formulation with its own rules for stages."""
    families = load_formulation(name).families
    switches = {family: name == "pypsa" for family in families if family.startswith("pypsa_")}
    if rival := {"paper": "genx_stages", "genx": "cohorts"}.get(name):
        switches = {family: family != rival for family in families} | switches
    return load_formulation(name, switches=switches)


def compiled(source):
    """The PDF of a document that TeX has no complaint about."""
    require("pdflatex")
    result = compile_pdf(source)
    assert re.findall(r"Overfull \\hbox.*|Missing character.*|LaTeX Warning.*", result.log) == []
    return result.pdf


def words_of(pdf):
    require("pdftotext")
    run = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True
    )
    return " ".join(run.stdout.decode().split())


def read(folder, name):
    return (folder / name).read_text(encoding="utf-8")


def docs(*arguments, case=None):
    return CliRunner().invoke(app, ["docs", str(case or example_folder()), *map(str, arguments)])


@pytest.mark.parametrize("name", ["paper", "genx", "pypsa"])
def test_every_shipped_family_fits_the_page_unscaled_and_no_symbols_clash(name, tmp_path):
    formulation = all_on(name)
    assert Outline(formulation).notation.clashes == []
    write_documents(formulation, tmp_path, "")
    assert r"\resizebox" not in read(tmp_path, LATEX)
    words = words_of(compiled(read(tmp_path, LATEX)))
    assert [name for name in formulation.constraints if name not in words] == []


def test_the_fragment_fits_the_narrowest_standard_article(tmp_path):
    write_documents(all_on("paper"), tmp_path, "")
    assert "A.4.4 Master problem" in words_of(
        compiled(ARTICLE % ("12pt", read(tmp_path, FRAGMENT)))
    )


def test_very_long_equations_and_names_stay_on_the_page(load, tmp_path):
    name = "a_name_that_goes_on_and_on_" * 2 + "end"
    word = "W" * 60
    product = " * ".join([f"{name}[g]"] * 14)
    terms = " + ".join(f"{k} * {name}[g] * output[g,t-{k}]" for k in range(1, 41))
    tests = " and ".join(f"{name}[g] > {k}" for k in range(12))
    formulation = load(f"""title: {word}
doc: {word * 3}
parameters:
  {name}: {{over: [resource], unit: '', doc: {word}}}
  {word}: {{unit: '', symbol: '{"M" * 70}'}}
sets:
  some_{name}:
    for: g in resource
    where: {tests}
variables:
  x_{name}: {{for: {word}i in resource, unit: MW, max: "quantity(1, 'MW') * {word}"}}
constraints:
  long_{name}:
    label: {word}
    for: g in some_{name}, t in hour
    where: {tests}
    holds: {terms} <= {product} * capacity[g] / ({product}) + x_{name}[g]
  yearly:
    holds: >-
      sum(({terms}) * (1 if {tests} else {word})
      for g in resource for t in hour if {tests}) <= 0
  one_plant:
    holds: capacity['{word} & {word}'] <= 0
""")
    write_documents(formulation, tmp_path, word * 2)
    compiled(read(tmp_path, LATEX))
    compiled(ARTICLE % ("10pt", read(tmp_path, FRAGMENT)))
    assert all(f"t-{k}}}" in read(tmp_path, LATEX) for k in range(1, 41))


def test_text_comes_out_as_typed(load, tmp_path):
    typed = r"""a_b 5% R&D $x$ \input{no} #1 ~ ^ <b> "q" x--y | [*] `c` Zürich Łódź"""
    formulation = load(f"""title: |
  {typed}
doc: |
  Family {typed}
parameters:
  it:
    unit: '%'
    doc: |
      Parameter {typed}
constraints:
  limit:
    label: '%_&$\\'
    doc: |
      [Row] {typed}
    holds: |
      capacity['50% of $_{{x}}\\\\ & #é'] <= 0
""")
    require("pdflatex")
    written = write_documents(formulation, tmp_path, f"Title {typed}", pdf=True)
    assert written.notices == ()
    words = words_of((tmp_path / PDF).read_bytes())
    for expected in (f"Family {typed}", f"[Row] {typed}", "(%_&$\\)"):
        assert expected in words
    assert (
        r"Family a\_b 5% R\&D <span>\$</span>x<span>\$</span> \\input{no} \#1 \~ ^ \<b\> "
        r'"q" x--y \| \[\*\] \`c\` Zürich Łódź'
    ) in read(tmp_path, MARKDOWN)


def test_other_scripts_compile_and_are_reported(load, tmp_path):
    formulation = load("title: CO₂ ≤ β\ndoc: 東京 Москва Việt 🙂\n")
    written = write_documents(formulation, tmp_path, "")
    assert "[U+6771]" in words_of(compiled(read(tmp_path, LATEX)))
    assert "東京 Москва Việt 🙂" in read(tmp_path, MARKDOWN)
    assert "no type for 東 京" in str(written.notices[0])


def test_a_clash_of_symbols_is_reported_and_the_later_name_gets_another(load, tmp_path):
    formulation = load(r"""parameters:
  my_limit: {over: [resource], unit: MW, symbol: '\overline P'}
constraints:
  limit: {for: p in resource, holds: "sum(output[p,t] for t in hour) <= my_limit[p]"}
""")
    symbol, index = map(str, write_documents(formulation, tmp_path, "").notices)
    assert "mine.yaml:3" in symbol
    assert "of 'my_limit' is also that of 'max_new_capacity'" in symbol
    assert "'limit' has the index p, which is also the symbol of 'output'" in index
    assert r"\leq P^\mathrm{my\,limit}_p" in read(tmp_path, MARKDOWN)


def test_a_family_with_no_symbols_gets_its_equations_and_its_budget(load, tmp_path):
    formulation = load("""parameters:
  gas_supply: {unit: MMBtu}
expressions:
  gas_burnt:
    for: t in hour
    is: sum(hour_weight[t] * heat_rate[g] * output[g,t] for g in resource)
constraints:
  yearly_gas:
    holds: sum(gas_burnt[t] for t in hour) <= gas_supply
""")
    write_documents(formulation, tmp_path, "")
    text = read(tmp_path, MARKDOWN)
    burnt, budget = r"X^\mathrm{gas\,burnt}_t", r"b^\mathrm{yearly\,gas}_w"
    assert rf"\sum_{{t \in \mathcal T}} {burnt} \leq a^\mathrm{{gas\,supply}}" in text
    assert rf"\sum_{{t \in \mathcal T_w}} {burnt} \leq {budget}" in text
    assert rf"\sum_{{w \in \mathcal W}} {budget} \leq a^\mathrm{{gas\,supply}}" in text
    assert "| `gas_supply` | Gas supply. | MMBtu |" in text


def test_the_document_holds_exactly_the_families_that_are_on(tmp_path):
    assert docs("--out", tmp_path).exit_code == 0
    text = read(tmp_path, MARKDOWN)
    assert [part in text for part in ("(A11a)", "(A15)", "Budgets", "Integer")] == [1, 0, 0, 0]
    switches = ["--scenario", "rps", "--set", "families.unit_commitment=false"]
    assert docs("--out", tmp_path, *switches, "--integer", "--periods", 2).exit_code == 0
    text = read(tmp_path, MARKDOWN)
    assert [part in text for part in ("(A11a)", "(A15)", "Budgets", "Integer.")] == [0, 1, 1, 1]
    assert re.search(r"`period` \|.*\| 2 in this case", text)


def test_a_family_with_no_data_yet_is_written_but_a_faulty_switch_is_refused(tmp_path):
    run = docs("--out", tmp_path / "a", "--set", "families.reserve_margin=true")
    assert run.exit_code == 0
    assert "from the specs alone" in run.stderr
    assert "firm_supply_margin" in read(tmp_path / "a", MARKDOWN)
    assert docs("--out", tmp_path / "b", "--set", "families.rsp=true").exit_code == 2
    assert not (tmp_path / "b").exists()


@pytest.mark.parametrize("name", [LATEX, FRAGMENT, MARKDOWN, PDF])
def test_a_file_of_the_users_is_never_overwritten(name, tmp_path):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"{name}: this file was written or edited by hand"):
        write_documents(load_formulation("paper"), tmp_path, "", pdf=True)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(name, "mine")]


def test_our_own_files_are_renewed_until_they_are_edited(tmp_path):
    require("pdflatex")
    formulation = load_formulation("paper", switches={"unit_commitment": False})
    (tmp_path / "paper.tex").write_text("mine")
    write_documents(formulation, tmp_path, "First", pdf=True)
    write_documents(formulation, tmp_path, "Second", pdf=True)
    assert words_of((tmp_path / PDF).read_bytes()).startswith("Second")
    assert "earlier run" in str(write_documents(formulation, tmp_path, "Third").notices[0])
    assert read(tmp_path, "paper.tex") == "mine"
    (tmp_path / LATEX).write_text(read(tmp_path, LATEX).replace("Third", "Edited"))
    with pytest.raises(InputError, match="edited by hand"):
        write_documents(formulation, tmp_path, "Fourth")


def test_without_tex_the_sources_are_written_and_the_message_says_what_to_install(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("PATH", str(tmp_path))
    run = docs("--out", tmp_path, "--pdf")
    assert run.exit_code == 2
    assert "pdflatex is not on the PATH. Install TeX Live" in run.stderr
    assert {file.name for file in tmp_path.iterdir()} == {LATEX, FRAGMENT, MARKDOWN}


def test_tex_has_no_shell_escape_and_its_complaint_is_passed_on():
    source = r"\documentclass{article}\begin{document}escape \the\pdfshellescape\end{document}"
    assert words_of(compiled(source)).startswith("escape 0")
    with pytest.raises(InputError, match=r"(?s)absent\.sty' not found.*Install TeX Live"):
        compile_pdf(source.replace(r"\begin", r"\usepackage{absent}\begin"))


def test_the_generated_pages_of_the_manual_are_fresh_and_within_githubs_limit(tmp_path):
    subprocess.run([sys.executable, DOCS / "regenerate.py", tmp_path], check=True)
    pages = [page.name for page in tmp_path.iterdir()]
    assert "formulation.md" in pages
    stale = [page for page in pages if read(tmp_path, page) != read(DOCS, page)]
    assert stale == [], "run: python docs/regenerate.py"
    assert max(braces_counted_by_github(read(DOCS, page)) for page in pages) <= GITHUB_LIMIT


def test_a_pathway_is_stated_with_its_weights_and_its_risk(tmp_path):
    stages = "stages={2030: {}, 2040: {}}"
    futures = "futures={dry: {probability: 0.25}, wet: {probability: 0.75}}"
    flags = ["--set", stages, "--set", futures, "--set", "parameters.risk_weight=0.5"]
    assert docs("--out", tmp_path, *flags).exit_code == 0
    page = read(tmp_path, "formulation.md")
    assert r"T_f = \sum_{s \in \mathcal Y} W^\mathrm{st}_s \, [ C ] _{s,f}" in page
    assert r"\lambda = 0.5" in page
    assert "| 2040 | 10 | 10 |" in page
    assert "| dry | 0.25 |" in page
    assert "`power_paying`" in page


def test_what_the_shorthands_stand_for_is_typeset(load, tmp_path):
    formulation = load("""
variables:
  on: {min: 0, max: 1, integer: true, unit: ''}
constraints:
  budget: {holds: "investment <= quantity(1, 'MUSD')", penalty: 2}
  switched: {holds: on <= 0.5, only_if: not on}
  monthly:
    for: m in month, k in technology
    holds: >-
      sum(month_weight[m,t] * output[g,t] for g in store
      for t in hour if technology[g] == k) <= 0
  daily:
    for: g in store, d in day
    holds: sum(output[g, t - min_up_time[g] / step_length] for t in hours_in(d)) <= 0
""")
    assert write_documents(formulation, tmp_path, "").notices == ()
    page = read(tmp_path, "formulation.md")
    assert r"C^\mathrm{investment} - x^\mathrm{budget\,excess} \leq 10^6" in page
    assert "`switched_big_m`" in page
    compiled(read(tmp_path, LATEX))
