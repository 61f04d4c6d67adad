"""What an import tells its user."""

from dataclasses import dataclass
from pathlib import Path

from ..errors import Fault, Place

NOTES_FILE = "import_notes.md"


@dataclass(frozen=True)
class Imported:
    summary: str
    notices: tuple[Fault, ...]

    def notes(self, tool: str, source: Path) -> str:
        """The notices stay with the case, for whoever compares its results with the tool's."""
        lines = [f"# Imported from {tool}", "", self.summary, ""]
        for notice in self.notices:
            file = Path(notice.place.file)
            shown = file.relative_to(source) if file.is_relative_to(source) else file
            place = Place(shown.as_posix() if shown.name else source.name, notice.place.line)
            lines.append(f"- {Fault(notice.message, place)}")
        return "\n".join(lines).rstrip() + "\n"


def counted(count: int, name: str) -> str:
    ending = "es" if name.endswith("s") else "s"
    return f"{count:,} {name}{ending * (count != 1)}"
