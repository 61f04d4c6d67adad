from textwrap import dedent

import pytest

from gtepdsl.errors import InputError
from gtepdsl.language.load import load_formulation


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads the paper's formulation with the user's files mine.yaml, mine2.yaml and so on."""
    monkeypatch.chdir(tmp_path)

    def run(*texts, **switches):
        paths = []
        for number, text in enumerate(map(dedent, texts), start=1):
            name = "mine" if number == 1 else f"mine{number}"
            header = "" if "family:" in text else f"family: {name}\n"
            paths.append((tmp_path / f"{name}.yaml").relative_to(tmp_path))
            paths[-1].write_text(header + text.lstrip("\n"), encoding="utf-8")
        return load_formulation("paper", paths, switches)

    return run


@pytest.fixture
def faults(load):
    """The faults of such a load, each as the text that it underlines and its message."""

    def run(*texts, **switches):
        with pytest.raises(InputError) as caught:
            load(*texts, **switches)
        places = [(fault.place, fault.message) for fault in caught.value.faults]
        return [(at.source[at.column - 1 :][: at.width], message) for at, message in places]

    return run


@pytest.fixture
def refuses(faults):
    """Asserts that a file has exactly one fault, with this underlined and these words."""

    def run(text, underlined, words, **switches):
        [(marked, message)] = faults(text, **switches)
        assert words in message
        assert marked == underlined

    return run
