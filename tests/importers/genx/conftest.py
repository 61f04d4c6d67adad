import pytest

from gtepdsl.errors import InputError
from gtepdsl.importers.genx.convert import import_case
from tests.importers.genx.folders import Converted, write_folder


@pytest.fixture
def imported(tmp_path_factory):
    """Writes the files of a GenX case, and imports them."""

    def convert(files, **options):
        root = tmp_path_factory.mktemp("genx")
        result = import_case(write_folder(root / "source", files), root / "case", **options)
        return Converted(root / "case", "\n".join(map(str, result.notices)))

    return convert


@pytest.fixture
def refused(tmp_path_factory):
    """Gives the errors for which a GenX case is refused, having checked that nothing is written."""

    def refuse(files, **options):
        root = tmp_path_factory.mktemp("genx")
        with pytest.raises(InputError) as error:
            import_case(write_folder(root / "source", files), root / "case", **options)
        assert [entry.name for entry in root.iterdir()] == ["source"]
        return str(error.value)

    return refuse
