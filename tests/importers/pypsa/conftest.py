import pytest

from gtepdsl.errors import InputError
from gtepdsl.importers.pypsa.convert import import_network
from gtepdsl.importers.pypsa.source import quiet_pypsa


@pytest.fixture
def pypsa():
    pytest.importorskip("pypsa")
    with quiet_pypsa() as module:
        yield module


@pytest.fixture
def town(pypsa):
    """Three snapshots of 1, 2 and 3 MW, which gas meets at 10 a MWh: 60 in all."""
    n = pypsa.Network()
    n.set_snapshots(range(3))
    n.add("Bus", "town")
    n.add("Load", "homes", bus="town", p_set=[1, 2, 3])
    n.add("Generator", "gas", bus="town", p_nom=5, marginal_cost=10)
    return n


@pytest.fixture
def imported(tmp_path):
    """Saves a network, imports it, and gives the case's folder."""

    def convert(network, period_steps=None):
        network.export_to_netcdf(tmp_path / "source.nc")
        import_network(tmp_path / "source.nc", tmp_path / "case", period_steps)
        return tmp_path / "case"

    return convert


@pytest.fixture
def refused(imported, tmp_path):
    """Gives the errors for which a network is refused, having checked that nothing is written."""

    def refuse(network):
        with pytest.raises(InputError) as error:
            imported(network)
        assert [entry.name for entry in tmp_path.iterdir()] == ["source.nc"]
        return str(error.value)

    return refuse
