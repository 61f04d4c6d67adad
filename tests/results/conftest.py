import pytest

from tests.results.cases import result_of, small_case


@pytest.fixture(scope="session")
def result(tmp_path_factory):
    return result_of(small_case(tmp_path_factory.mktemp("small")))


@pytest.fixture
def written(result, tmp_path):
    result.write(tmp_path / "out")
    return tmp_path / "out"
