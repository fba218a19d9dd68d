"""A damaged file gives a fleet or a one-line refusal, and nothing else."""

import random
from contextlib import suppress

import pytest

from oos_core.errors import Refusal
from oos_core.inputs.files import read_fleet, write_fleet
from tests.core.inputs.files.samples import every_format, unzipped, zipped

SAMPLES = every_format(3)
TOKENS = [
    *(bytes([byte]) for byte in b"\0\t\n\r \"#',-.09;<=>EW[]{|}\x81\xb0\xff"),
    *(b"nan", b"1e999", b"9" * 50, b"null", b"\\ud800", b"&#0;", b"longitude", b"\xef\xbb\xbf"),
    *("²".encode(), "٣".encode(), "\u2028".encode()),
]


def mutated(content, rng):
    for _ in range(rng.randint(1, 3)):
        start, source = rng.randint(0, len(content)), rng.randint(0, len(content))
        insert = rng.choice([b"", rng.choice(TOKENS), content[source : source + 30]])
        content = content[:start] + insert + content[start + rng.choice([0, 1, 1, 5, 10_000]) :]
    return content


def check(content):
    try:
        fleet = read_fleet(content)
    except Refusal as refusal:
        lines = [str(refusal)]
    else:
        lines = [*fleet.skipped, *fleet.notes]
        assert read_fleet(write_fleet(fleet).encode()) == fleet
    assert all(line.isprintable() and len(line) < 400 for line in lines), lines


@pytest.mark.parametrize("name", SAMPLES)
def test_mutated_files(name):
    rng = random.Random(name)
    for _ in range(400):
        check(mutated(SAMPLES[name], rng))


def test_mutated_parts_of_a_workbook():
    rng = random.Random(1)
    parts = unzipped(SAMPLES["table.xlsx"])
    for _ in range(200):
        name = rng.choice([*parts, *["xl/worksheets/sheet1.xml"] * 5])
        check(zipped(parts | {name: mutated(parts[name], rng)}))


def test_one_wrong_digit_in_a_tle_never_moves_a_satellite():
    content = SAMPLES["elements.tle"]
    right = list(read_fleet(content).longitudes_deg)
    for index, byte in enumerate(content):
        if chr(byte).isdigit():
            wrong = b"%d" % ((int(chr(byte)) + 3) % 10)
            with suppress(Refusal):
                fleet = read_fleet(content[:index] + wrong + content[index + 1 :])
                assert list(fleet.longitudes_deg) == right
