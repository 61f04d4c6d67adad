"""Find the files of a GenX case, and keep what there is to say about them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...data.tables.folder import Findings
from ...data.tables.table import resembled
from ...errors import Fault, InputError, Place
from .settings import Settings, read_settings
from .sheet import Sheet

GENERATORS = "Generators_data.csv"
NAMES_SHOWN = 4
# GenX's own tables, none of which is a misspelling of another.
TABLES = re.compile(
    r"(network|(demand|load|fuels|generators|vre_and_stor|resource_multistage)_data|period_map"
    r"|(generators|vre_and_stor_(solar|wind))_variability|(operational_)?reserves"
    r"|(resource_)?(co2_cap|energy_share_requirement|capacity_reserve_margin|hydrogen_demand"
    r"|m(in|ax)imum_capacity_requirement|hourly_matching)(_slack)?)\.csv",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Source:
    """One stage of a case. Layout 0.3 keeps every table in one folder, and 0.4 sorts them."""

    settings: Settings
    layout: str
    root: Path
    system: Path
    resources: Path
    policies: Path
    findings: Findings
    leave_out: bool

    @property
    def is_old(self) -> bool:
        return self.layout == "0.3"

    def optional_sheet(self, folder: Path, key: str, *names: str) -> Sheet | None:
        """The table of the first of these names that is there, whose header has `key`."""
        path = find(folder, *names)
        return Sheet(path, key, self.findings) if path else None

    def sheet(self, folder: Path, key: str, *names: str) -> Sheet:
        if (sheet := self.optional_sheet(folder, key, *names)) is None:
            strays = (file.name for file in entries(folder) if not TABLES.fullmatch(file.name))
            near = resembled(names[0], strays)
            hint = f"Is {near} meant to be it?" if near else "The case's settings need it."
            raise InputError(Fault(f"there is no {names[0]}. {hint}", Place(str(folder))))
        return sheet

    def notice(self, notice: Fault) -> None:
        self.findings.notices.append(notice)

    def unmodelled(self, feature: Fault, instead: str) -> None:
        """Refuse a feature, or on request say that it is left out and what happens instead."""
        text = f"gtepdsl does not model {feature.message}."
        if self.leave_out:
            self.notice(Fault(f"{text} Left out: {instead}.", feature.place))
        else:
            self.findings.errors.append(
                Fault(f"{text} With --leave-out, {instead}.", feature.place)
            )


def open_settings(folder: Path, findings: Findings) -> Settings:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder of a GenX case.")
    names = ("genx_settings.yml", "genx_settings.yaml")
    file = find(subfolder(folder, "settings"), *names) or find(folder, *names)
    if file is None:
        message = (
            "there is no settings/genx_settings.yml, so this is not a whole GenX case. "
            "Give the folder that holds settings/, or write that file."
        )
        raise InputError(Fault(message, Place(str(folder))))
    settings = read_settings(file, findings)
    findings.notices.extend(settings.ignored())
    return settings


def open_source(root: Path, settings: Settings, leave_out: bool) -> Source:
    findings = settings.findings
    resources = subfolder(root, settings.text("ResourcesFolder", "resources"))
    has_new_tables = any(entry.suffix.lower() == ".csv" for entry in entries(resources))
    if find(root, GENERATORS):
        if has_new_tables and resources != root:
            message = (
                f"both {GENERATORS} (layout 0.3) and {resources.name}/ (layout 0.4) list "
                "resources. Move away the one that is out of date."
            )
            raise InputError(Fault(message, Place(str(root))))
        return Source(settings, "0.3", root, root, root, root, findings, leave_out)
    if has_new_tables:
        system = subfolder(root, settings.text("SystemFolder", "system"))
        policies = subfolder(root, settings.text("PoliciesFolder", "policies"))
        return Source(settings, "0.4", root, system, resources, policies, findings, leave_out)
    message = (
        f"there is neither {GENERATORS} (layout 0.3) nor a table in {resources.name}/ "
        "(layout 0.4). Give the folder of a GenX case."
    )
    raise InputError(Fault(message, Place(str(root))))


def entries(folder: Path) -> list[Path]:
    try:
        found = sorted(folder.iterdir()) if folder.is_dir() else []
    except OSError as error:
        message = f"cannot read the folder: {error.strerror}."
        raise InputError(Fault(message, Place(str(folder)))) from None
    return [entry for entry in found if not entry.name.startswith((".", "~"))]


def find(folder: Path, *names: str) -> Path | None:
    """The entry with the first of these names that is there, in any letter case."""
    present = entries(folder)
    for name in names:
        found = [entry for entry in present if entry.name.casefold() == name.casefold()]
        if len(found) > 1:
            both = " and ".join(entry.name for entry in found)
            message = f"{both} differ only in letter case. Keep one of them."
            raise InputError(Fault(message, Place(str(folder))))
        if found:
            return found[0]
    return None


def subfolder(folder: Path, name: str) -> Path:
    """A folder, which need not exist."""
    return find(folder, name) or folder / name


def listing(names: Sequence[str]) -> str:
    more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
    return ", ".join(names[:NAMES_SHOWN]) + more
