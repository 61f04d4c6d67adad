from importlib import import_module

import pytest
from ruamel.yaml import YAML

from tests.support import FAMILY_FILES


def constraints_of(file):
    spec = YAML(typ="safe").load(file.read_text(encoding="utf-8"))
    entries = spec.get("replaces", {}).items()
    replaced = {name for name, entry in entries if "holds" in entry and "message" not in entry}
    return set(spec.get("constraints", {})) | replaced


@pytest.mark.parametrize("file", FAMILY_FILES, ids=lambda file: file.name)
def test_every_constraint_binds_in_a_worked_case_or_is_listed_as_implied(file):
    constraints = constraints_of(file)
    if not constraints:
        return
    module = import_module(f"tests.specs.test_{file.name.removesuffix('.yaml')}")
    bound = {name for test in vars(module).values() for name in getattr(test, "binds", ())}
    implied = set(getattr(module, "IMPLIED", {}))
    assert constraints - bound == implied
