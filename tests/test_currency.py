"""A case in another currency than USD: the same numbers, under that currency's name."""

import base64
import re
import zlib

import pytest
from typer.testing import CliRunner

import gtepdsl
from gtepdsl.cli import app
from gtepdsl.data.starter import copy_families
from tests.specs.worked import case_tables, periods, plant
from tests.support import write_case

FEE = """
family: fee
parameters:
  fee: {unit: %s, default: 0.002}
costs:
  fees: sum(%s fee * generation[g] for g in resource)
"""
YEARS = "stages: {2030: {years: 1}, 2031: {years: 1}}\nfutures: {wet: {}, dry: {}}\n"


def town(folder, keys="currency: EUR\n", **more):
    """A cap lets coal at 10 give 5 of 20 MWh, and gas at 30 gives the rest."""
    resources = dict(coal=plant(10, 10, emission_factor=1), gas=plant(10, 30))
    tables = case_tables([10, 10], resources, periods=periods(2, 1))
    write_case(folder, tables, {"co2_cap": True}, {"co2_rate": 0.25, "co2_penalty": 900}, **more)
    with (folder / "case.yaml").open("a", encoding="utf-8") as file:
        file.write(keys)
    return folder


def run(*arguments, exits=0):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == exits, done.output
    return done.output


def words_of(report):
    """The page without its libraries, and with each year that it holds compressed."""
    text = re.sub(r"(?s)<script>.*?</script>", "", report.read_text("utf-8"))
    packed = re.findall(r"\beJ[\w+/]{40,}=*", text)
    years = (zlib.decompress(base64.b64decode(part)).decode() for part in packed)
    return re.sub(r"[\w+/]{40,}", "", " ".join([text, *years]))


@pytest.mark.parametrize("years", ["", YEARS], ids=["one year", "stages and futures"])
def test_results_and_reports_show_the_currency_and_no_other(tmp_path, years):
    case, out = town(tmp_path / "case", f"currency: inr\n{years}"), tmp_path / "results"
    texts = [
        run("solve", case, "--strategy", "monolithic", "--out", out),
        run("verify", out),
        run("compare", out, out, "--out", tmp_path / "both.html"),
        words_of(tmp_path / "both.html"),
        (out / "summary.json").read_text("utf-8"),
    ]
    run("report", out, "--out", tmp_path / "one.html")
    for text in [*texts, words_of(tmp_path / "one.html")]:
        assert "INR" in text
        assert not re.search(r".{0,40}(USD|\$).{0,40}", text)
    assert "INR/t" in texts[2]
    result = gtepdsl.read_result(out)
    assert (result.currency, result.shadow_prices["co2_cap"]) == ("INR", pytest.approx(20))


def test_the_document_and_a_reduced_case_keep_the_currency(tmp_path):
    case = town(tmp_path / "case", "currency: EUR\nforesight: myopic\n")
    run("reduce", case, tmp_path / "small", "--periods", 1)
    assert "foresight: myopic" in (tmp_path / "small" / "case.yaml").read_text("utf-8")
    run("docs", tmp_path / "small", "--out", tmp_path / "model")
    text = next((tmp_path / "model").glob("*.tex")).read_text("utf-8")
    assert ("EUR" in text, "USD" in text) == (True, False)


@pytest.mark.parametrize(
    ("unit", "rate", "fees"),
    [("EUR/kWh", "", 40), ("USD/kWh", "quantity(0.5, 'EUR/USD') *", 20)],
)
def test_a_spec_is_in_the_currency_or_has_a_rate(tmp_path, unit, rate, fees):
    case = town(tmp_path, specs={"fee.yaml": FEE % (unit, rate)})
    copy_families(case, ["dispatch"])
    result = gtepdsl.load(case).solve(strategy="monolithic")
    assert (result.costs["fees"], result.objective) == pytest.approx((fees, 500 + fees))


def test_dollars_in_a_spec_never_pass_for_euros(tmp_path):
    text = run("check", town(tmp_path, specs={"fee.yaml": FEE % ("USD/MWh", "")}), exits=2)
    assert "a cost is in EUR, but this is in USD" in text
    assert "Multiply this by a rate in EUR/USD" in text


def test_a_currency_goes_by_its_code(tmp_path):
    assert "case.yaml:6:11" in run("check", town(tmp_path, "currency: euro\n"), exits=2)
    assert "ISO 4217" in run("check", town(tmp_path), "--set", "currency=$", exits=2)


def test_runs_in_two_currencies_are_not_compared(tmp_path):
    for code in ("EUR", "USD"):
        case = gtepdsl.load(town(tmp_path / "case"), overrides={"currency": code})
        case.solve(strategy="monolithic").write(tmp_path / code.lower())
    text = run("compare", tmp_path / "eur", tmp_path / "usd", exits=2)
    assert "eur is in EUR and usd is in USD" in text
