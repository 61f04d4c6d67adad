"""GenX's settings: which shape the model, and which do not."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...data.tables.folder import Findings
from ...data.tables.table import resembled
from ...errors import Fault, InputError, Place
from ...files import decode, read_bytes
from ...language.reading.yaml_source import MAX_BYTES, Document

APPLIED = (
    *("UCommit", "NetworkExpansion", "Trans_Loss_Segments", "DC_OPF", "StorageLosses", "CO2Cap"),
    *("EnergyShareRequirement", "IncludeLossesInESR", "MinCapReq", "MaxCapReq"),
    *("CapacityReserveMargin", "StorageVirtualDischarge", "VirtualChargeDischargeCost"),
    *("OperationalReserves", "Reserves", "LongDurationStorage", "LDSAdditionalConstraints"),
    *("TimeDomainReduction", "TimeDomainReductionFolder", "OperationWrapping"),
    *("HourlyMatching", "HydrogenHourlyMatching", "HydrogenMinimumProduction", "MultiStage"),
    *("ResourcesFolder", "ResourcePoliciesFolder", "SystemFolder", "PoliciesFolder"),
)
# These steer the solver, the scaling or the output, or tune a feature that is refused by name.
WITHOUT_EFFECT = (
    *("Solver", "ParameterScale", "ObjScale", "EnableJuMPStringNames", "ComputeConflicts"),
    *("PrintModel", "OverwriteResults", "WriteShadowPrices", "WriteOutputs", "Dual_MIP"),
    *("OutputFullTimeSeries", "OutputFullTimeSeriesFolder", "MacOrWindows"),
    *("ModelingtoGenerateAlternativeSlack", "ModelingToGenerateAlternativeIterations"),
    *("MGAAnnualGeneration", "MultiStageSettingsDict"),
)
# GenX makes these runs once it has the least-cost plan, which they do not change. Each has what it
# finds, and our nearest command.
FURTHER_RUNS = {
    "ModelingToGenerateAlternatives": ("alternative plans", "explore"),
    "MethodofMorris": ("sensitivities by the method of Morris", "sweep"),
}


@dataclass(frozen=True)
class Settings:
    """A value that is at fault is noted in the findings, and reads as the default."""

    path: Path
    document: Document
    values: dict[str, Any]
    findings: Findings

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def fault(self, key: str, message: str) -> Fault:
        return Fault(message, Place(str(self.path), self.document.key_place(key).line))

    def number(self, key: str, default: float) -> float:
        value = self.values.get(key, default)
        if isinstance(value, int | float) and 0 <= value < 1e15:
            return float(value)
        self._refuse(key, "a number that is not negative")
        return default

    def choice(self, key: str, allowed: range, default: int = 0) -> int:
        value = self.values.get(key, default)
        if isinstance(value, int | float) and value in allowed:
            return int(value)
        self._refuse(key, " or ".join(map(str, allowed)))
        return default

    def on(self, key: str) -> bool:
        return self.choice(key, range(2)) == 1

    def text(self, key: str, default: str) -> str:
        value = self.values.get(key, default)
        if isinstance(value, str | int) and "\0" not in str(value):
            return str(value)
        self._refuse(key, "the name of a folder")
        return default

    def ignored(self) -> Iterator[Fault]:
        """What is switched on, and changes neither GenX's least-cost plan nor ours."""
        known = (*APPLIED, *WITHOUT_EFFECT, *FURTHER_RUNS)
        for key, value in self.values.items():
            if key in FURTHER_RUNS and self.on(key):
                found, command = FURTHER_RUNS[key]
                runs = f"GenX would go on to find {found} ({key})."
                ours = f"`solve` finds the least-cost plan alone; see `gtepdsl {command}`."
                yield self.fault(key, f"{runs} {ours}")
            elif key not in known and value:
                meant = resembled(key, (name for name in known if name not in self))
                hint = f"It resembles {meant}." if meant else "A fork of GenX may act on it."
                message = f"GenX 0.3 and 0.4.4 ignore the setting {key}, and so do we. {hint}"
                yield self.fault(key, message)

    def _refuse(self, key: str, expected: str) -> None:
        message = f"{key} must be {expected}."
        self.findings.errors.append(Fault(message, self.document.place(key)))


def read_settings(path: Path, findings: Findings) -> Settings:
    text, notices = decode(read_bytes(path, MAX_BYTES), str(path))
    findings.notices.extend(notices)
    document = Document(text, str(path))
    findings.errors.extend(document.faults)
    values = document.data
    if not isinstance(values, dict):
        message = "there are no settings here. Write one `Name: value` to a line."
        raise InputError(Fault(message, document.place()))
    return Settings(path, document, values, findings)
