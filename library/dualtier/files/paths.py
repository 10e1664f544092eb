"""Reading the user's documents, and saying which file a fault is in."""

import errno
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dualtier.documents.errors import InvalidInput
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


def write_bytes(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        detail = located(shown(path), _("Cannot be written: {reason}.", reason=reason(error)))
        raise InvalidInput([Fault(pointer="", detail=detail)]) from None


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
