"""Reading the user's documents, and saying which file a fault is in."""

import errno
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dualtier.documents.errors import InvalidInput, refuse
from dualtier.documents.findings import Fault
from dualtier.documents.json_parser import parse_json
from dualtier.documents.messages import Message, _, located

# The system's own words for these are never in the reader's language.
_REASONS: dict[int | None, str] = {
    errno.EACCES: _("Permission denied"),
    errno.EEXIST: _("File exists"),
    errno.EISDIR: _("Is a directory"),
    errno.ENOENT: _("No such file or directory"),
    errno.ENOSPC: _("No space left on device"),
    errno.ENOTDIR: _("Not a directory"),
    errno.EROFS: _("Read-only file system"),
}
_NOT_THE_USERS = re.compile(
    r"\.(?!\.?$).*|~.*|.*\.(tmp|part|crdownload|lnk)|thumbs\.db|desktop\.ini|__macosx", re.I
)


def reason(error: OSError) -> str:
    """Why a file could not be read or written."""
    return _REASONS.get(error.errno, str(error.strerror))


def shown(path: object) -> str:
    """A file's name, even if the system gave it in bytes that are no text."""
    if isinstance(path, Message):
        return path
    return str(path).encode(errors="surrogateescape").decode(errors="replace")


def read_bytes(path: Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes()
    except OSError as error:
        detail = located(shown(path), _("Cannot be read: {reason}.", reason=reason(error)))
        raise InvalidInput([Fault(pointer="", detail=detail)]) from None


def files_named(name: str, folder: Path) -> list[Path]:
    """A file, all that are in a folder, or those that fit a pattern, in the order of their names.

    Hidden files and Excel's lock files are passed over.
    """
    written = Path(name).expanduser() if name.startswith("~/") else Path(name)
    if (path := folder / written).is_file():
        return [path]
    is_pattern = not path.exists() and re.search(r"[*?[]", name)
    pattern = re.sub(r"\*\*+(?!/)|(?<=[^/])\*\*+", "*", written.relative_to(written.anchor).as_posix())
    matches = (folder / written.anchor).glob(pattern) if is_pattern else filter(Path.exists, [path])
    if not (files := {each for match in matches for each in _files_in(match)}):
        detail = _("No file is there.") if is_pattern or path.exists() else _REASONS[errno.ENOENT]
        raise InvalidInput([Fault(pointer="", detail=located(shown(name), detail))])
    return sorted(files, key=lambda each: (_in_order(each.stem), each))


def _files_in(path: Path) -> Iterator[Path]:
    if not _NOT_THE_USERS.fullmatch(path.name):
        yield from (file for each in path.iterdir() for file in _files_in(each)) if path.is_dir() else [path]


def _in_order(name: str) -> str:
    """So that 5-9 comes before 5-10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name)


def write_bytes(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        detail = located(shown(path), _("Cannot be written: {reason}.", reason=reason(error)))
        raise InvalidInput([Fault(pointer="", detail=detail)]) from None


def write_new(path: Path, content: bytes) -> None:
    try:
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        detail = located(shown(path), _("Not written: {reason}.", reason=reason(error)))
        refuse([Fault(pointer="", detail=detail)])


def read_document(path: Path) -> Any:
    raw = read_bytes(path)
    with blaming({"": path}):
        return parse_json(raw)


@contextmanager
def blaming(sources: Mapping[str, object]) -> Iterator[None]:
    """Name each fault's file or flag. `sources` gives it by the start of the fault's pointer."""
    try:
        yield
    except InvalidInput as error:
        raise InvalidInput(_blamed(fault, sources) for fault in error.faults) from None


def _blamed(fault: Fault, sources: Mapping[str, object]) -> Fault:
    starts = [start for start in sources if f"{fault.pointer}/".startswith(f"{start}/")]
    if not starts:
        return fault
    start = max(starts, key=len)
    within = fault.model_copy(update={"pointer": fault.pointer.removeprefix(start)})
    return Fault(pointer="", detail=located(shown(sources[start]), within.text), choices=fault.choices)
