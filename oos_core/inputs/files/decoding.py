"""Bytes to text, in whatever encoding the file was saved."""

import codecs
import re
from itertools import islice

from oos_core.errors import Refusal
from oos_core.inputs.files.reading import Remarks
from oos_core.words import quoted

# UTF-32 comes first, as its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
_DECLARED = re.compile(
    rb"""\s*<\?xml[^>]{0,40}encoding=["']"""
    rb"(iso-8859-\d+|windows-\d+|cp\d+|latin-?1|macintosh|shift[_-]jis|euc-\w+|gb\w+|big5|koi8-r)",
    re.IGNORECASE,
)
_CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS 850"}
_LOWER = "àáâãäåæçèéêëíîïñóôõöøùúûüß"
_UPPER = "ÀÁÂÃÄÅÆÇÈÉÊÍÎÑÓÔÖØÚÜ"
# Where Western text has characters outside ASCII. General detectors cannot tell these code
# pages apart: they take the UCS database, which is Mac Roman, for Baltic DOS.
_PLAUSIBLE = re.compile(
    rf"""
      (?<=[A-Za-z])[{_LOWER}]{{1,2}}(?![A-Z]|[^\x00-\x7f]) | \b[{_LOWER}](?=[a-z\ ])
    | (?<![a-z]|[^\x00-\x7f])[{_UPPER}](?=[A-Za-z]) | (?<=[A-Z]{{2}})[{_UPPER}]
    | (?<=[\d\ (\[])[°º](?![a-df-vx-z]) | (?<=[A-Za-z\d])’ | (?<!\w)[“‘«±µ€£©§•] | [”»®™](?!\w)
    | (?<![A-Za-z])[–—] | [–—](?![A-Za-z]) | \xa0(?![a-z])
    """,
    re.VERBOSE,
)


def decode(content: bytes, reading: Remarks) -> str:
    """The text, with every line ending in a line feed."""
    marked = _marked_encoding(content)
    try:
        text = content.decode(marked or "UTF-8")
    except LookupError:
        raise Refusal(f"The encoding {quoted(marked)} is unknown. Save as UTF-8.") from None
    except UnicodeDecodeError as error:
        line = len((content[: error.start] + b".").splitlines())
        if marked:
            raise Refusal(
                f"The file is marked as {marked}, but is damaged or cut short near line {line:,}. "
                "Save it again as UTF-8."
            ) from None
        text = _guess(content, line, reading)
    # Files joined together carry marks in the middle, and DOS tools end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise Refusal(f"Line {line:,} has a zero byte, so the file is damaged. Save it again.")
    if "\ufffd" in text:
        reading.note("Some characters were lost before this file was saved, and show as �")
    return text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:1_000]
    # Digits and Latin letters in UTF-16 have a zero in every other byte.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 5:
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    if len(re.findall(rb"[\x00-\x08]", start.rstrip(b"\0"))) > 3:
        raise Refusal("The file is neither text nor an xlsx workbook. Save it as CSV or xlsx.")
    declared = _DECLARED.match(start)
    return declared[1].decode() if declared else None


def _guess(content: bytes, line: int, reading: Remarks) -> str:
    runs = islice(re.finditer(rb"[\x80-\xff]{1,20}", content), 1_000)
    samples = [content[max(run.start() - 2, 0) : run.end() + 1] for run in runs]
    sample = b"\n".join(samples)

    def plausible(encoding: str) -> int:
        return len("".join(_PLAUSIBLE.findall(sample.decode(encoding, "replace"))))

    encoding = max(_CODE_PAGES, key=plausible)
    if plausible(encoding) < 0.8 * sum(byte > 127 for byte in sample):
        raise Refusal(
            f"Line {line:,} is not UTF-8, and its code page cannot be told. "
            "Save the file as UTF-8 (in Excel, “CSV UTF-8”) or as xlsx."
        )
    reading.note(
        f"Line {line:,} is not UTF-8, so the file was read as {_CODE_PAGES[encoding]}. "
        "If a name looks wrong, save the file as UTF-8"
    )
    return content.decode(encoding, "replace")
