import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtepdsl.data.save import csv_text, save_case
from gtepdsl.data.tables.formats import read_table
from gtepdsl.errors import InputError
from tests.data.small_case import write


def test_a_name_is_never_a_formula():
    assert csv_text({"@a": ["=1+1", "b"], "c": [-1.0, None]}) == "'@a,c\n'=1+1,-1\nb,\n"


@given(
    st.lists(
        st.tuples(
            st.text("a1'=-,;\"é", min_size=1, max_size=6),
            st.floats(allow_nan=False, allow_infinity=False),
        ),
        min_size=1,
        max_size=5,
    )
)
def test_names_and_numbers_survive_a_round_trip(tmp_path_factory, rows):
    names, numbers = map(list, zip(*rows, strict=True))
    path = tmp_path_factory.getbasetemp() / "zones.csv"
    path.write_text(csv_text({"zone": names, "value": numbers}), encoding="utf-8")
    table = read_table(path, "zone")
    assert (table.texts(0), table.numbers(1).tolist()) == (names, numbers)


def test_a_case_is_never_saved_over_other_files(tmp_path):
    with pytest.raises(InputError, match="holds other files"):
        save_case(write(tmp_path), {}, {})
