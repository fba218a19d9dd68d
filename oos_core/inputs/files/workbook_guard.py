"""The parts of an xlsx file, parsed within limits on time and memory."""

import io
import re
import time
import zipfile
from collections import Counter
from collections.abc import Callable
from typing import NoReturn
from xml.parsers import expat

from oos_core.errors import Refusal

MAX_PARTS = 1_000
MAX_CPU_SECONDS = 5  # a last resort, as the other limits allow far less on an ordinary machine
# What all the parts that are read may use together. The UCS database needs 10.0 MB,
# 490,000 elements, 7,600 rows, 250,000 cells and 2,500,000 characters.
LIMITS = {
    "bytes of XML": 12_000_000,
    "XML elements": 600_000,
    "visible sheets": 50,
    "rows": 15_000,
    "cells": 400_000,  # counting the empty ones to the left of any that is used
    "cells in the first rows of its sheets": 20_000,  # each of which may be a title
    "characters": 3_500_000,
    "number formats": 1_000,
    "merged cells": 30_000,
    "dates and numbers shown with a side": 50_000,
    "styles, sheets and links": 100_000,
}
# A tag takes memory for each attribute, and a format takes time for each character.
_TOO_LONG = (
    re.compile(rb"<[^<]{200000}"),
    re.compile(rb"""formatCode\s*+=\s*+(?:"[^"]{500}|'[^']{500})"""),
)

Attributes = dict[str, str]


class TooLarge(Refusal):
    """One of the `LIMITS` is spent."""


def _refuse(how: str, kind: type[Refusal] = Refusal) -> NoReturn:
    raise kind(f"The workbook {how}. Copy the table to a new workbook, or save it as CSV.")


class Archive:
    """A workbook's zip file, and what is left of its limits."""

    def __init__(self, content: bytes) -> None:
        self._deadline = time.thread_time() + MAX_CPU_SECONDS
        self._spent: Counter[str] = Counter()
        if content.count(b"PK\x01\x02") > MAX_PARTS:  # counted before zipfile lists them all
            _refuse(f"has more than {MAX_PARTS:,} parts")
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self.parts = {member.filename.lower(): member for member in self._zip.infolist()}

    def spend(self, amount: int, what: str) -> None:
        self._spent[what] += amount
        if self._spent[what] > LIMITS[what]:
            _refuse(f"has more than {LIMITS[what]:,} {what}", TooLarge)

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Stream a part to these handlers. Namespaces are ignored, so Strict Open XML reads too."""
        xml = self._unpack(part)
        self.spend(xml.count(b"<") - xml.count(b"</"), "XML elements")
        if any(pattern.search(xml.replace(b"\0", b"")) for pattern in _TOO_LONG):  # or UTF-16
            _refuse("has a cell or a format that is far too long")
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text
        parser.StartDoctypeDeclHandler = lambda *_: _refuse(
            "has a DOCTYPE or XML entities, which are not read"
        )
        parser.Parse(xml, True)
        if time.thread_time() > self._deadline:
            _refuse(f"takes more than {MAX_CPU_SECONDS} seconds to read")

    def elements(self, part: str, *tags: str) -> list[tuple[str, Attributes]]:
        """The part's elements that have these tags, in order."""
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if (tag := tag.rpartition(":")[2]) in tags:
                self.spend(1, "styles, sheets and links")
                found.append((tag, attributes))

        self.parse(part, start)
        return found

    def _unpack(self, part: str) -> bytes:
        member = self.parts[part.lower()]
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile("only deflate can be unpacked within a limit")
        self.spend(member.file_size, "bytes of XML")
        with self._zip.open(member) as file:
            # Without a size, zipfile inflates all there is, whatever was declared.
            return file.read(member.file_size)
