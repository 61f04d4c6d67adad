import pytest

from gtepdsl.language.load import load_formulation


@pytest.fixture
def load(tmp_path):
    """Loads the paper's formulation with a user's family, given as the YAML after its name."""

    def with_family(text, **switches):
        file = tmp_path / "mine.yaml"
        file.write_text(f"family: mine\n{text}", encoding="utf-8")
        return load_formulation("paper", [file], switches)

    return with_family
