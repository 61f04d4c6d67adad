"""Export results: write them into the network that was imported, as `n.optimize()` would have."""

import tempfile
from pathlib import Path

import numpy as np

from ...data.horizon import Horizon
from ...errors import Fault, InputError, Place
from ...files import write_file
from ...language.formulation import TIME_SETS
from ...results.result import Result, inputs_of, read_result
from ...results.values import require_plan
from ...solvers.solution import Status
from .convert import NETWORK_FILE, convert
from .outputs import assign_outputs
from .source import netcdf_bytes, quiet_pypsa, read_network

# Where the year is cut changes none of the network's data.
_OF_THE_CUTS = ("hours", "weight")


def export_network(
    folder: Path, out: Path, source: Path | None = None, overwrite: bool = False
) -> list[Fault]:
    """Gives the notices. `source` is the network, by default the copy in the results' case."""
    if out.is_dir() or out.suffix != ".nc":
        raise InputError(f"{out} is no name for a netCDF file. Give one that ends in .nc.")
    if out.exists() and not overwrite:
        raise InputError(f"{out} exists. Give another name, or --overwrite.")
    result, place = read_result(folder), Place(str(folder))
    require_plan(result)
    if inputs_of(result).formulation.name != "pypsa":
        message = "these are not the results of a case that `gtepdsl import pypsa` wrote."
        raise InputError(Fault(message, place))
    if source is None:
        source = Path(result.case) / NETWORK_FILE
        if not source.is_file():
            message = f"their case's {source} is not there. Name the network with --network."
            raise InputError(Fault(message, place))
    with quiet_pypsa() as pypsa, tempfile.TemporaryDirectory() as scratch:
        converted = convert(read_network(pypsa, source), source)
        imported = converted.save(Path(scratch), {}).horizon
        notices = [*_differences(inputs_of(result).horizon, imported, place), *_doubts(result)]
        assign_outputs(converted.study, result)
        write_file(out, netcdf_bytes(converted.study.network, source))
    return [Fault(notice, place) for notice in notices]


def _differences(solved: Horizon, imported: Horizon, place: Place) -> list[str]:
    """Refuses results that do not fit the network, and says where their data is not its own."""

    def outline(horizon: Horizon) -> dict[str, object]:
        members = horizon.years[0].dataset.members
        return {
            "stages": [stage.name for stage in horizon.stages],
            "futures": [future.name for future in horizon.futures],
            "snapshots": [sum(year.dataset.steps) for year in horizon.years],
            **{f"{base}s": set(members[base]) for base in ("node", "converter", "port", "tank")},
        }

    ours, theirs = outline(solved), outline(imported)
    if unlike := next((name for name in ours if ours[name] != theirs[name]), None):
        message = (
            f"the {unlike} of these results are not those of the network. Solve the whole case, "
            "without --periods or --futures, and add or remove assets in PyPSA."
        )
        raise InputError(Fault(message, place))
    changed = {
        name
        for year, twin in zip(solved.years, imported.years, strict=True)
        for name, values in twin.dataset.values.items()
        if name in year.dataset.values
        and values.dtype.kind in "fb"
        and name not in _OF_THE_CUTS
        and name not in (f"{base}_position" for base in TIME_SETS)
        and not np.array_equal(values, year.dataset.values[name], equal_nan=True)
    }
    if not changed:
        return []
    return [
        f"these were changed after the import: {', '.join(sorted(changed))}. The network keeps its "
        "own inputs, and n.statistics() works out costs from those."
    ]


def _doubts(result: Result) -> list[str]:
    if result.status is Status.OPTIMAL:
        return []
    return [f"the run ended with the status {result.status}, so its plan may not be the best."]
