import subprocess
import sys

import pytest

from gtepdsl.solvers.highs import Highs
from tests.solvers.small import QUOTA, case
from tests.specs.worked import plant


def gas_case(folder, name="gas", spec=QUOTA):
    """6 MWh of gas at 20 $ of levy, and 4 MWh unserved at 1000 $."""
    resources = {name: plant(10, heat_rate=10)}
    parameters = dict(fuel_quota=60, fuel_levy=2)
    return case(folder, {}, parameters, {"quota.yaml": spec}, demand=[5, 5], resources=resources)


def run_module():
    done = subprocess.run(
        [sys.executable, "model/model.py"], capture_output=True, text=True, check=True
    )
    return float(done.stdout.split()[-1])


def test_the_module_and_the_mps_file_give_the_cost(gtepdsl, tmp_path):
    gtepdsl("build", gas_case(tmp_path / "case", "old gas"), "--mps")
    assert run_module() == pytest.approx(4120)
    highs = Highs()
    highs.readModel("model/model.mps")
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(4120)
    assert "output(old_gas,2)" in highs.getLp().col_names_
    source = (tmp_path / "model" / "model.py").read_text()
    assert "All plants share one quota." in source
    assert "(A4) Supply meets demand." in source
    assert "gtepdsl import" not in source


def test_a_users_text_stays_text_in_the_module(gtepdsl, tmp_path):
    text = "\"\"\"\\nraise SystemExit(9) # \\\\ {{ 1 }} '''"
    quoted = '"' + text.replace('"', '\\"') + '"'
    spec = QUOTA.replace("Fuel quota", quoted)
    spec = spec.replace("All plants share one quota.", quoted)
    gtepdsl("build", gas_case(tmp_path / "case", "'); raise SystemExit(9) #", spec))
    assert run_module() == pytest.approx(4120)


def test_a_build_replaces_its_own_files_but_not_an_edited_one(gtepdsl, tmp_path):
    folder, module = gas_case(tmp_path / "case"), tmp_path / "model" / "model.py"
    gtepdsl("build", folder, "--mps")
    gtepdsl("build", folder)
    module.write_text(module.read_text() + "# mine\n")
    assert "model.py" in gtepdsl("build", folder, status=2).stderr
    assert module.read_text().endswith("# mine\n")


def test_check_reports_a_fault_with_its_place_and_solves_nothing(gtepdsl, tmp_path):
    assert "no faults" in gtepdsl("check", gas_case(tmp_path / "good")).stdout
    bad = gas_case(tmp_path / "bad", spec=QUOTA.replace("<= fuel_quota", "<= fuel_qota"))
    assert "quota.yaml:12:25: unknown name 'fuel_qota'" in gtepdsl("check", bad, status=2).stderr
    assert sorted(entry.name for entry in tmp_path.iterdir()) == ["bad", "good"]
