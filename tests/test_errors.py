import pytest

from gtepdsl.errors import Fault, InputError, Place
from gtepdsl.language.load import load_formulation


def error_of(tmp_path, holds):
    (tmp_path / "long.yaml").write_text(f"family: long\nconstraints:\n  c:\n    holds: {holds}\n")
    with pytest.raises(InputError) as error:
        load_formulation("paper", [tmp_path / "long.yaml"])
    return str(error.value)


@pytest.mark.parametrize("before", [0, 3, 400, 800])
def test_the_marks_stand_under_the_fault_in_an_excerpt_of_a_long_line(before):
    source = "    " + "good + " * before + "bad" + " + good" * (800 - before)
    place = Place("a.yaml", 1, source.index("bad") + 1, 3, source)
    _, excerpt, marks = str(Fault("no.", place)).splitlines()
    assert len(excerpt) < 140
    assert excerpt[marks.index("^") : len(marks)] == "bad"


TERMS = " + ".join(f"capacity['plant_{number}']" for number in range(80))


@pytest.mark.parametrize(
    ("holds", "cause"),
    [
        (f"{TERMS} <= limt", "unknown name 'limt'"),
        (f"{TERMS} + <= 1", "long.yaml:4"),
        (f"({TERMS}) * ({TERMS}) <= 0", "linear"),
        (" + ".join(f"x{number}" for number in range(80)) + " <= 0", "75 more on this line"),
    ],
    ids=["name", "syntax", "product", "many"],
)
def test_an_error_in_a_long_expression_is_short(tmp_path, holds, cause):
    message = error_of(tmp_path, holds)
    assert cause in message
    assert len(message.replace(str(tmp_path), "")) < 1500
