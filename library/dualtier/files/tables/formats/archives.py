"""Zip and gzip, never unpacked beyond the limit. A workbook is a zip archive too."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import PurePosixPath

from dualtier.documents.explanations import quoted
from dualtier.documents.messages import _
from dualtier.files.tables.schema import Limits, invalid
from dualtier.files.tables.values import headers

ZIP = b"PK\x03\x04"
GZIP = b"\x1f\x8b"

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".json", ".jsonl")
_NAMED_IN_UTF8 = 0x800


def members(raw: bytes, limits: Limits) -> dict[str, zipfile.ZipInfo] | None:
    """The files by name. None if the archive is damaged or has a password.

    `zipfile` stops at a member's declared size and then checks its sum, so that size cannot be a lie.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if size <= limits.unpacked_bytes:
                return None if archive.testzip() else {_name(each): each for each in archive.infolist()}
    except Exception:  # zipfile passes on whatever its decompressors raise
        return None
    detail = _(
        "It unpacks to {size:,} bytes, and the limit is {limit:,}. Send fewer days.",
        size=size,
        limit=limits.unpacked_bytes,
    )
    raise invalid("file", limits.naming("unpacked_bytes", detail))


def is_workbook(names: Iterable[str]) -> bool:
    return any(
        name.lower().startswith("xl/") or name in ("[Content_Types].xml", "mimetype") for name in names
    )


def table_in(raw: bytes, files: dict[str, zipfile.ZipInfo], named: str | None) -> tuple[str, bytes, bool]:
    """The name and content of the only table or the one `named`, and whether there are others."""
    visible = [
        name
        for name, member in files.items()
        if not member.is_dir()
        and not any(part.startswith((".", "__MACOSX", "~$")) for part in PurePosixPath(name).parts)
    ]
    names = [name for name in visible if name.lower().endswith(_TABLES)] or visible
    if not names:
        raise invalid("file", _("The archive is empty. Give one with a table in it."))
    if len(names) > 1 and not named:
        raise invalid(
            "sheet",
            _("The archive holds several files: {names}. Name one.", names=headers.listed(names)),
            names,
        )
    name = names[0]
    if len(names) > 1 and named:
        within = (each for each in names if named.startswith(f"{each}/"))  # a sheet of a workbook
        name = next(within, None) or names[headers.find_name(named, names, "sheet", _("file"))]
    if name.lower().endswith((".zip", ".gz")):
        raise invalid(
            "file", _("The archive holds another archive, {name}. Unpack it first.", name=quoted(name))
        )
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        return name, archive.read(files[name]), len(names) > 1


def gunzipped(raw: bytes, limits: Limits) -> bytes:
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(limits.unpacked_bytes + 1)
    except (OSError, EOFError, zlib.error):
        raise invalid(
            "file", _("The archive is damaged. Pack the table again, or send it as it is.")
        ) from None
    if len(content) > limits.unpacked_bytes:
        detail = _(
            "It unpacks to more than the limit of {limit:,} bytes. Send fewer days.",
            limit=limits.unpacked_bytes,
        )
        raise invalid("file", limits.naming("unpacked_bytes", detail))
    return content


def _name(member: zipfile.ZipInfo) -> str:
    """Chinese Windows writes names in GBK, and does not say so."""
    if not member.flag_bits & _NAMED_IN_UTF8:
        for encoding in ("utf-8", "gb18030"):
            with suppress(UnicodeError):
                return member.filename.encode("cp437").decode(encoding)
    return member.filename
