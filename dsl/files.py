"""Read text as people save it, and write files whole or not at all."""

import codecs
import errno
import os
import re
import secrets
import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import Fault, InputError, Place

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What other code pages look like when read as Windows-1252: runs of accented letters, or signs
# inside a word.
NOT_WESTERN = re.compile(r"[\x81\x8d\x8f\x90\x9d\ufffd]|[^\x00-\x7f]{4}|[a-zA-Z][£¥³¹¿¯¾][a-zA-Z]")
UTF8_ACCENT = re.compile(r"\xc3[\xa0-\xbf]")
# File managers, office programs and network drives leave these in a folder that was looked at.
LITTER = re.compile(
    r"\.DS_Store|Thumbs\.db|desktop\.ini|\.directory|\._.*|~\$.*|\.~lock\..*#|\.nfs[0-9a-f]{8,}"
)
UNFINISHED = re.compile(r"\..*\.new-[0-9a-f]{8}")  # what a killed run was writing
# What a run keeps in its folder when it cannot write beside it. These outlast `replace_folder`.
LOCK, INNER_CHECKPOINT = ".gtepdsl-lock", ".gtepdsl-checkpoint"
NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


class OccupiedError(InputError):
    """A folder holds entries that are not ours to replace."""

    def __init__(self, *faults: Fault | str, names: Collection[str] = ()) -> None:
        super().__init__(*faults)
        self.names = names


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of an ordinary file of at most `limit` bytes."""
    place = Place(str(path))
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise InputError(Fault("this is not an ordinary file.", place))
        if size > limit:
            raise InputError(Fault(f"the file has {size:,} bytes; the limit is {limit:,}.", place))
        return path.read_bytes()
    except OSError as error:
        raise InputError(Fault(f"cannot read the file: {error.strerror}.", place)) from None


def decode(data: bytes, file: str) -> tuple[str, list[Fault]]:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, and a notice for the last."""
    marked = next((name for mark, name in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if not marked and data[:200].count(0) > len(data[:200]) // 4:
        marked = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    notices = []
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            message = f"the file starts as {marked.upper()} but is damaged. Save it again as UTF-8."
            raise InputError(Fault(message, Place(file))) from None
        text = data.decode("cp1252", errors="replace")
        if "\0" not in text:
            notices.append(_code_page_notice(text, error.start, file))
    if "\0" in text.rstrip("\0"):
        raise InputError(Fault("this is not a text file. Save it as UTF-8 text.", Place(file)))
    # Old Windows tools end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\0\x1a"), notices


def _code_page_notice(text: str, first_accent: int, file: str) -> Fault:
    if odd := NOT_WESTERN.search(text):
        message = "the file is not UTF-8, and its code page cannot be told. Save it as UTF-8."
        raise InputError(Fault(message, Place(file, text.count("\n", 0, odd.start()) + 1)))
    place = Place(file, text.count("\n", 0, first_accent) + 1)
    if UTF8_ACCENT.search(text):
        message = "the file mixes UTF-8 with a code page here. Retype the accents on this line."
        raise InputError(Fault(message, place))
    nearby = text[max(first_accent - 20, 0) : first_accent + 20]
    word = next(word for word in re.split(r"[ \t\r\n,;\"]", nearby) if not word.isascii())
    return Fault(
        f"the file is not UTF-8, so it was read in the code page Windows-1252, as in '{word}'. "
        "If that is wrong, save it as UTF-8.",
        place,
    )


def write_file(path: Path, content: str | bytes) -> None:
    """Write a file, so that a failure or a kill leaves the old one as it was."""
    target = path.resolve()
    staged = _beside(target, "new")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with staged.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, staged)
        staged.replace(target)
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            staged.unlink()


def check_folder(path: Path, owned: Callable[[Path], bool] = lambda entry: False) -> None:
    """Refuse a folder that cannot be written, or has an entry that is not `owned`."""
    try:
        if path.exists() and not path.is_dir():
            raise InputError(f"{path} is a file. Give the name of a folder.")
        entries = sorted(path.iterdir()) if path.exists() else []
        others = (entry for entry in entries if not is_litter(entry) and not _is_kept(entry))
        foreign = [entry.name for entry in others if not owned(entry)]
        nearest = _nearest(path.resolve())
    except OSError as error:
        raise _cannot_write(path, error) from error
    if foreign:
        more = f" and {len(foreign) - 3} more" if len(foreign) > 3 else ""
        raise OccupiedError(
            f"{path} holds other files ({', '.join(foreign[:3])}{more}), which would be lost. "
            "Give a new or empty folder.",
            names=foreign,
        )
    if not nearest.is_dir():
        raise InputError(f"Cannot write {path}: {nearest} is a file.")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"Cannot write {path}: permission denied. Give another folder.")


def is_litter(entry: Path) -> bool:
    return bool(LITTER.fullmatch(entry.name) or UNFINISHED.fullmatch(entry.name))


def _is_kept(entry: Path) -> bool:
    return entry.name.endswith(LOCK) or entry.name == INNER_CHECKPOINT


def _nearest(path: Path) -> Path:
    return next(folder for folder in (path, *path.parents) if folder.exists())


def can_write(folder: Path) -> bool:
    """Whether files can be made in a folder, which need not exist yet."""
    with suppress(OSError):
        return os.access(_nearest(folder), os.W_OK)
    return False


@contextmanager
def lock_folder(path: Path) -> Iterator[None]:
    """Keep other runs out of a folder, which need not exist. The lock dies with its process."""
    from filelock import FileLock, Timeout

    target = path.resolve()
    file = target / LOCK if _is_rooted(target) else target.parent / f".{target.name[:100]}{LOCK}"
    lock, missing = FileLock(file, blocking=False), []
    try:
        missing = [folder for folder in file.parents if not folder.exists()]
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another run is writing to {path}. Wait for it to end, or give another folder."
        ) from None
    except OSError as error:
        if error.errno not in NO_LOCKS:  # some cluster file systems have none, and must still do
            raise _cannot_write(file if os.path.lexists(file) else path, error) from error
    try:
        if lock.is_locked:
            _clear_unfinished(target)
        yield
    finally:
        # Removed while it is held, so that no two runs can hold two files of this name.
        # Windows refuses that, and there filelock removes it.
        with suppress(OSError):
            file.unlink()
        lock.release()
        with suppress(OSError):
            for folder in missing:
                folder.rmdir()


def _clear_unfinished(target: Path) -> None:
    with suppress(OSError):
        for entry in target.parent.iterdir():
            if (
                UNFINISHED.fullmatch(entry.name)
                and entry.name[1:].rpartition(".")[0] == target.name
            ):
                shutil.rmtree(entry, ignore_errors=True)


@contextmanager
def replace_folder(path: Path, spare: Callable[[], Collection[str]] = tuple) -> Iterator[Path]:
    """Yield an empty folder that takes the place of `path` if the block ends well.

    Whatever `path` held is deleted, so call `check_folder` first. `spare` is asked at the last
    moment for the names of entries that are to stay.
    """
    target = path.resolve()
    staged = _beside(target / target.name if _must_stay(target) else target, "new")
    try:
        staged.mkdir(parents=True)
        yield staged
        for file in staged.rglob("*"):
            if file.is_file():
                with file.open("rb+") as written:  # a full disk may show only now
                    os.fsync(written.fileno())
        _swap(staged, target, spare())
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        shutil.rmtree(staged, ignore_errors=True)


def _is_rooted(folder: Path) -> bool:
    """Whether a folder cannot be renamed."""
    with suppress(OSError):
        return folder.is_dir() and (os.path.ismount(folder) or not can_write(folder.parent))
    return False


def _must_stay(folder: Path) -> bool:
    """Whether a folder cannot be renamed, or doing so would strand the user's shell."""
    with suppress(OSError):
        return _is_rooted(folder) or folder.samefile(".")
    return False


def _swap(staged: Path, target: Path, spared: Collection[str]) -> None:
    old = _beside(staged.with_name(target.name), "old")
    entries = [entry for entry in target.iterdir() if entry != staged] if target.exists() else []
    leaving = [entry for entry in entries if entry.name not in spared and not _is_kept(entry)]
    if clash := next((name for name in spared if os.path.lexists(staged / name)), None):
        raise FileExistsError(errno.EEXIST, f"{clash} in it would be lost")
    if not target.exists():
        moves = [(staged, target)]
    elif staged.parent == target or leaving != entries:
        moves = [(entry, old / entry.name) for entry in leaving]
        old.mkdir()
        moves += [(entry, target / entry.name) for entry in staged.iterdir()]
    else:
        moves = [(target, old), (staged, target)]
    done = []
    try:
        for source, destination in moves:
            source.rename(destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            destination.rename(source)
        with suppress(OSError):
            old.rmdir()
        raise
    shutil.rmtree(old, ignore_errors=True)


def _beside(path: Path, role: str) -> Path:
    """An unused name in the same folder, where a rename is atomic."""
    return path.parent / f".{path.name[:100]}.{role}-{secrets.token_hex(4)}"


def _cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(f"Cannot write {path}: {error.strerror or error}.")
