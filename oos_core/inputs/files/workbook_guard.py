"""Makes an xlsx file safe for openpyxl, which sets no limits on time or memory."""

import io
import re
import time
import zipfile

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import UNCALCULATED

# The UCS database unpacks to 10 MB, with 520,000 elements.
MAX_UNPACKED_BYTES = 25_000_000
MAX_PARTS = 1_000
MAX_ELEMENTS = 1_000_000
MAX_FORMATTING_ELEMENTS = 50_000  # each costs openpyxl ten times as much as a cell
MAX_CPU_SECONDS = 15

_BOOK = "xl/workbook.xml"
_FORMATTING = re.compile(rb"<(?![/?]|(?:\w{1,9}:)?(?:c|v|f|t|is|si|row)[ />])")
# These take time or memory that grows with the square of their length.
_TOO_LONG = (
    re.compile(rb"<[^<]{200000}"),
    re.compile(rb"""xmlns(?::[^\s=:]*+)?\s*+=\s*+(?:"[^"]{300}|'[^']{300})"""),
    re.compile(rb"""formatCode\s*+=\s*+(?:"[^"]{500}|'[^']{500})"""),
)
_FORMULA_CELL = re.compile(
    rb"<(?P<prefix>(?:\w{1,9}:)?)c(?P<attributes> [^<>]*+)?>\s*+"
    rb"<(?P=prefix)f\b[^<>]*+>(?:[^<]*+</(?P=prefix)f>)?\s*+"
    rb"(?:<(?P=prefix)v ?/>|<(?P=prefix)v>(?P<value>0?)</(?P=prefix)v>)?\s*+</(?P=prefix)c>"
)


class _TimedFile(io.BytesIO):
    """Stops openpyxl on a workbook that is small enough but slow in some other way."""

    def __init__(self) -> None:
        super().__init__()
        self._deadline = time.thread_time() + MAX_CPU_SECONDS

    def read(self, size: int | None = -1, /) -> bytes:
        if time.thread_time() > self._deadline:
            raise too_large(f"takes more than {MAX_CPU_SECONDS} seconds to read")
        return super().read(size)


def too_large(how: str) -> Refusal:
    return Refusal(f"The workbook {how}. Copy the fleet to a new workbook, or save it as CSV.")


def guarded(content: bytes) -> io.BytesIO:
    """A checked copy of the workbook, in which formulas with no result read as `UNCALCULATED`."""
    copy = _TimedFile()
    parts = _unpack(content)
    _check(b"\n".join(parts.values()))
    # Print areas are of no use here, and openpyxl fails on some that Excel writes.
    parts[_BOOK] = parts.get(_BOOK, b"").replace(b"_xlnm.", b"_xlnm_")
    # Programs that cannot calculate store 0 or nothing, and ask for a calculation on loading.
    stale_zeros = b'fullCalcOnLoad="1"' in parts[_BOOK]

    def mark(cell: re.Match[bytes]) -> bytes:
        attributes = cell["attributes"] or b""
        if (not stale_zeros) if cell["value"] else b't="str"' in attributes:
            return cell[0]
        prefix, place = cell["prefix"], b"".join(re.findall(rb' r="\w+"', attributes))
        value = b"<%bv>%b</%bv>" % (prefix, UNCALCULATED.encode(), prefix)
        return b'<%bc%b t="e">%b</%bc>' % (prefix, place, value, prefix)

    with zipfile.ZipFile(copy, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, _FORMULA_CELL.sub(mark, part))
    return copy


def _unpack(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if len(members) > MAX_PARTS:
            raise too_large(f"has more than {MAX_PARTS:,} parts")
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise too_large(f"unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB")
        parts = dict.fromkeys(archive.namelist(), b"")  # pictures and the like stay empty
        for member in members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("only deflate can be unpacked within a limit")
            if member.filename.endswith((".xml", ".rels")):
                with archive.open(member) as part:
                    # Without a size, zipfile inflates all there is, whatever was declared.
                    parts[member.filename] = part.read(member.file_size)
        return parts


def _check(xml: bytes) -> None:
    xml = xml.replace(b"\0", b"")  # so that a part in UTF-16 hides nothing
    if b"<!DOCTYPE" in xml:
        raise too_large("has a DOCTYPE or XML entities, which are not read")
    if xml.count(b"<") - xml.count(b"</") > MAX_ELEMENTS:
        raise too_large(f"has more than {MAX_ELEMENTS:,} XML elements")
    if len(_FORMATTING.findall(xml)) > MAX_FORMATTING_ELEMENTS:
        raise too_large("has too much formatting")
    if any(pattern.search(xml) for pattern in _TOO_LONG):
        raise too_large("has a cell or a format that is far too long")
