"""Opens a network with PyPSA itself, and gathers what is to be said of it."""

import logging
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ...errors import Fault, InputError, Place

Network = Any  # a pypsa.Network
NAMES_SHOWN = 3


class Remarks:
    """Refusals and notices. Each is said once, with all the members for which it holds."""

    def __init__(self, file: Path) -> None:
        self.place = Place(str(file))
        self._refusals: dict[tuple[str, str], dict[str, None]] = {}
        self._notices: dict[tuple[str, str], dict[str, None]] = {}

    def refuse(self, component: str, name: str, problem: str) -> None:
        self._refusals.setdefault((component, problem), {})[name] = None

    def notice(self, component: str, name: str, remark: str) -> None:
        self._notices.setdefault((component, remark), {})[name] = None

    def error(self, message: str) -> InputError:
        return InputError(Fault(message, self.place))

    def raise_refusals(self) -> None:
        if self._refusals:
            raise InputError(*self._faults(self._refusals))

    @property
    def notices(self) -> tuple[Fault, ...]:
        return tuple(self._faults(self._notices))

    def _faults(self, found: dict[tuple[str, str], dict[str, None]]) -> Iterator[Fault]:
        for (component, text), names in found.items():
            shown = ", ".join(map(repr, list(names)[:NAMES_SHOWN]))
            more = f" and {len(names) - NAMES_SHOWN:,} more" * (len(names) > NAMES_SHOWN)
            yield Fault(f"{component} {shown}{more}: {text}", self.place)


@contextmanager
def quiet_pypsa() -> Iterator[Any]:
    """PyPSA, which then neither logs nor asks the internet for a newer version of itself."""
    try:
        import pypsa
    except ImportError:
        raise InputError(
            "This needs PyPSA, which is not installed. Add it with: pip install 'gtepdsl[pypsa]'"
        ) from None
    if tuple(map(int, pypsa.__version__.split(".")[:2])) < (1, 4):
        raise InputError(
            f"This needs PyPSA 1.4 or later, and {pypsa.__version__} is installed. "
            "Upgrade it with: pip install 'gtepdsl[pypsa]'"
        )
    logger = logging.getLogger("pypsa")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        offline = pypsa.option_context("general.allow_network_requests", False)
        with warnings.catch_warnings(action="ignore"), offline:
            yield pypsa
    finally:
        logger.setLevel(level)


def read_network(pypsa: Any, path: Path) -> Network:
    place = Place(str(path))
    wanted = "Give what export_to_netcdf or export_to_csv_folder wrote."
    if not path.exists():
        raise InputError(Fault(f"there is no such file or folder. {wanted}", place))
    network = pypsa.Network()
    for component in network.components.values() if path.is_dir() else ():
        for pattern in (f"{component.list_name}.csv", f"{component.list_name}-*.csv"):
            for file in sorted(path.glob(pattern)):
                _check_separator(file)
    try:
        if path.is_dir():
            network.import_from_csv_folder(path)
        else:
            network.import_from_netcdf(path.resolve())
    except MemoryError:
        raise
    except Exception as error:  # PyPSA passes on whatever its libraries raise
        message = f"PyPSA cannot read this network ({_reason(error)}). {wanted}"
        raise InputError(Fault(message, place)) from None
    if network.c.buses.static.empty:
        raise InputError(Fault(f"this is no network, or it has no bus. {wanted}", place))
    return network


def _check_separator(file: Path) -> None:
    """With another, PyPSA sees one column, and leaves a series at its default."""
    with suppress(OSError), file.open("rb") as lines:
        header = lines.readline()
        if b"," not in header and (b";" in header or b"\t" in header):
            message = "PyPSA needs commas between the columns. Save the file with those."
            raise InputError(Fault(message, Place(str(file), 1)))


@contextmanager
def asking_pypsa(remarks: Remarks) -> Iterator[None]:
    """Around a call that `n.optimize()` makes too, and which fails there as it does here."""
    try:
        yield
    except (ValueError, KeyError, TypeError, NotImplementedError) as error:
        message = f"PyPSA cannot optimise this network ({_reason(error)}). Mend it in PyPSA."
        raise remarks.error(message) from None


def netcdf_bytes(network: Network, source: Path) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "network.nc"
        try:
            network.export_to_netcdf(file)
        except (ValueError, TypeError, RuntimeError, OSError) as error:
            message = (
                f"PyPSA cannot save this network ({_reason(error)}). Look for stray spaces in its "
                "headers, for names that come twice, and for room on the disk."
            )
            raise InputError(Fault(message, Place(str(source)))) from None
        return file.read_bytes()


def _reason(error: Exception) -> str:
    return " ".join(str(error).split())[:300].rstrip(".") or type(error).__name__
