"""Find a case's tables by name, and gather what is wrong with them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import Fault, InputError, Place, did_you_mean
from ..overlays import Given
from .formats import SUFFIXES, read_table
from .margins import refuse_units, without_totals
from .table import Table, fold, resembled


@dataclass
class Findings:
    errors: list[Fault] = field(default_factory=list)
    notices: list[Fault] = field(default_factory=list)

    @contextmanager
    def gather(self) -> Iterator[None]:
        """Note the faults of a block that fails, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.errors.extend(error.faults)

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*self.errors)


def find_folder(case: Path, given: Given, owner: str) -> Path:
    """The folder of an overlay's tables."""
    folder = case / given.text.replace("\\", "/")
    subject = f"{owner or 'this'} takes its tables from {folder}"
    try:
        entries = [entry for entry in folder.iterdir() if not entry.name.startswith((".", "~"))]
    except NotADirectoryError:
        message = f"{subject}, which is a file. Give the folder that holds it."
    except (FileNotFoundError, ValueError):
        nearby = []
        with suppress(OSError, ValueError):
            nearby = [entry.name for entry in folder.parent.iterdir() if entry.is_dir()]
        hint = "" if folder.name.isdigit() else did_you_mean(folder.name, nearby)
        mend = hint or " Give a path from the case's folder."
        message = f"{subject}, and there is no such folder.{mend}"
    except OSError as error:
        message = f"{subject}, which cannot be read: {error.strerror}."
    else:
        if not all(entry.is_dir() for entry in entries):
            return folder
        message = f"{subject}, which has no files. Put them there, or leave out `tables`."
    raise InputError(Fault(message, given.place))


class TableFolder:
    def __init__(self, path: Path, findings: Findings) -> None:
        self.path = path
        self.findings = findings
        self._files: dict[str, list[Path]] = {}
        for file in sorted(path.iterdir()):
            if not file.name.startswith((".", "~")) and not file.is_dir():
                self._files.setdefault(fold(file.name.split(".")[0]), []).append(file)

    def files(self, name: str) -> list[Path]:
        named = self._files.get(fold(name), [])
        return [file for file in named if "".join(file.suffixes).lower() in SUFFIXES]

    def read(self, name: str, key: str) -> Table | None:
        """The table of this name, or None if the case has none."""
        files = self.files(name)
        if len(files) > 1:
            names = " and ".join(file.name for file in files)
            raise InputError(self.fault(f"{names} are both the table '{name}'. Keep one of them."))
        if not files:
            return None
        table = read_table(files[0], key)
        refuse_units(table)
        table = without_totals(table)
        self.findings.notices.extend(table.notices)
        return table

    def fault(self, message: str) -> Fault:
        return Fault(message, Place(str(self.path)))

    def report_strays(self, wanted: list[str], idle: Iterable[str], idle_sets: set[str]) -> None:
        """A misspelt table must not pass for an absent one."""
        absent = [name for name in wanted if not self.files(name)]
        known = {fold(name) for name in (*wanted, *idle)}
        ignored = []
        for stem, files in self._files.items():
            for file in files:
                suffix = file.suffix.lower()
                if suffix not in (*SUFFIXES, ".xls", ".xlsm", ".ods", ".txt", ".gz", ".zip"):
                    continue
                if stem in known and file in self.files(stem):
                    continue
                meant = resembled(stem, [*absent, *idle_sets])
                if meant in idle_sets:
                    continue
                if meant:
                    message = (
                        f"this file is not read. Did you mean '{meant}"
                        f"{suffix if suffix in SUFFIXES else '.csv'}'? If not, move it away."
                    )
                    self.findings.errors.append(Fault(message, Place(str(file))))
                elif suffix in SUFFIXES:
                    ignored.append(file.name)
        if ignored:
            message = f"no spec reads {', '.join(ignored)}; ignored."
            self.findings.notices.append(self.fault(message))
