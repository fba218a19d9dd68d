"""Makes an xlsx file safe for openpyxl, which sets no limits on time or memory."""

import io
import re
import zipfile

from oos_core.errors import Refusal

# The UCS database unpacks to 10 MB, with 520,000 elements.
MAX_UNPACKED_BYTES = 25_000_000
MAX_PARTS = 1_000
MAX_ELEMENTS = 1_000_000
MAX_FORMATTING_ELEMENTS = 50_000  # each costs openpyxl ten times as much as a cell
UNCALCULATED = "#UNCALCULATED!"

_FORMATTING = re.compile(rb"<(?![/?]|(?:\w{1,9}:)?(?:c|v|f|t|is|si|row)[ />])")
_LONG_NAMESPACE = re.compile(rb"""xmlns[^\s=]{0,200}\s*=\s*(?:"[^"]{200}|'[^']{200})""")
_FORMULA_CELL = re.compile(
    rb"<(?P<prefix>(?:\w{1,9}:)?)c(?P<attributes> [^<>]*)?>\s*"
    rb"<(?P=prefix)f\b[^<>]*>(?:[^<]*</(?P=prefix)f>)?\s*"
    rb"(?:<(?P=prefix)v ?/>|<(?P=prefix)v>(?P<value>0?)</(?P=prefix)v>)?\s*</(?P=prefix)c>"
)


class _MeteredFile(io.BytesIO):
    """Stops a workbook that lists one large sheet many times."""

    bytes_read = 0

    def read(self, size: int | None = -1, /) -> bytes:
        chunk = super().read(size)
        self.bytes_read += len(chunk)
        if self.bytes_read > 3 * len(self.getbuffer()) + 100_000:
            raise too_large("uses the same sheet many times")
        return chunk


def too_large(how: str) -> Refusal:
    return Refusal(f"The workbook {how}. Copy the fleet to a new workbook, or save it as CSV.")


def guarded(content: bytes) -> io.BytesIO:
    """A checked copy of the workbook, in which formulas with no result read as `UNCALCULATED`."""
    parts = _unpack(content)
    _check(b"\n".join(parts.values()))
    # Programs that cannot calculate store 0 or nothing, and ask for a calculation on loading.
    stale_zeros = b'fullCalcOnLoad="1"' in parts.get("xl/workbook.xml", b"")

    def mark(cell: re.Match[bytes]) -> bytes:
        attributes = cell["attributes"] or b""
        if (not stale_zeros) if cell["value"] else b't="str"' in attributes:
            return cell[0]
        prefix, place = cell["prefix"], b"".join(re.findall(rb' r="\w+"', attributes))
        value = b"<%bv>%b</%bv>" % (prefix, UNCALCULATED.encode(), prefix)
        return b'<%bc%b t="e">%b</%bc>' % (prefix, place, value, prefix)

    copy = _MeteredFile()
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
        parts = {}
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
    if len(_FORMATTING.findall(xml)) > MAX_FORMATTING_ELEMENTS or _LONG_NAMESPACE.search(xml):
        raise too_large("has too much formatting")
