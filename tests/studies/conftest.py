import pytest

from gtepdsl.data import case

_CHECKED = {}


@pytest.fixture(autouse=True)
def shipped_specs_are_checked_once(monkeypatch):
    """A study loads its case many times, and the specs take longer than a small solve."""
    load = case.load_formulation

    def remembering(name, files=(), switches=(), *places, **keys):
        key = repr((name, switches, keys))
        if files or key not in _CHECKED:
            formulation = load(name, files, dict(switches), *places, **keys)
            return formulation if files else _CHECKED.setdefault(key, formulation)
        return _CHECKED[key]

    monkeypatch.setattr(case, "load_formulation", remembering)
