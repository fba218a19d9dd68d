"""Invented fleets in every format, for the tests and the benchmark."""

import csv
import io
import json
import zipfile
from datetime import datetime, timedelta

import xlsxwriter

from oos_core.inputs.files import read_content

EPOCH = datetime(2025, 3, 1, 6)
ASSUMED = "The file gives no module counts, so 5 modules were assumed for each satellite."
UCS_TITLES = [
    "Name of Satellite, Alternate Names",
    "Current Official Name of Satellite",
    "Operator/Owner",
    "Class of Orbit",
    "Longitude of GEO (degrees)",
    "Inclination (degrees)",
    "Comments",
]


def sidereal_deg(epoch):
    """Greenwich mean sidereal time, by Meeus, Astronomical Algorithms, Eq. 12.4."""
    days = (epoch - datetime(2000, 1, 1, 12)) / timedelta(days=1)
    return 280.46061837 + 360.98564736629 * days


def record(name, number, longitude_deg, epoch=EPOCH, **changes):
    """The OMM record of a circular orbit that is over this longitude at its epoch."""
    return {
        "OBJECT_NAME": name,
        "EPOCH": epoch.isoformat(timespec="microseconds"),
        "MEAN_MOTION": 1.0027,
        "ECCENTRICITY": 0.00001,
        "INCLINATION": 0.05,
        "RA_OF_ASC_NODE": 80.0,
        "ARG_OF_PERICENTER": 30.0,
        "MEAN_ANOMALY": round((longitude_deg + sidereal_deg(epoch) - 110) % 360, 4),
        "NORAD_CAT_ID": number,
    } | changes


def tle_lines(fields):
    epoch = datetime.fromisoformat(fields["EPOCH"])
    day = (epoch - datetime(epoch.year, 1, 1)) / timedelta(days=1) + 1
    number = str(fields["NORAD_CAT_ID"]).zfill(5)
    lines = [
        f"1 {number}U 20001A   {epoch:%y}{day:012.8f}  .00000000  00000+0  00000-0 0  999",
        f"2 {number} {fields['INCLINATION']:8.4f} {fields['RA_OF_ASC_NODE']:8.4f} "
        f"{round(fields['ECCENTRICITY'] * 1e7):07} {fields['ARG_OF_PERICENTER']:8.4f} "
        f"{fields['MEAN_ANOMALY']:8.4f} {fields['MEAN_MOTION']:11.8f}  100",
    ]
    sums = [sum(int(each) if each.isdigit() else each == "-" for each in line) for line in lines]
    return [f"{line}{total % 10}" for line, total in zip(lines, sums, strict=True)]


def as_tle(records, name_line="{:<24}\n"):
    return "".join(
        name_line.format(each["OBJECT_NAME"]) + "\n".join(tle_lines(each)) + "\n"
        for each in records
    ).encode()


def as_json(records):
    return json.dumps(records).encode()


def as_xml(records):
    def tags(items):
        return "".join(f"<{key}>{value}</{key}>" for key, value in items)

    messages = (
        f"<omm><body><segment><metadata>{tags(items[:1])}</metadata><data><meanElements>"
        f"{tags(items[1:8])}</meanElements><tleParameters>{tags(items[8:])}</tleParameters>"
        "</data></segment></body></omm>\n"
        for items in (list(each.items()) for each in records)
    )
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ndm>\n{"".join(messages)}</ndm>\n'.encode()


def as_kvn(records):
    return "".join(
        "CCSDS_OMM_VERS = 2.0\n" + "".join(f"{key} = {value}\n" for key, value in each.items())
        for each in records
    ).encode()


def as_rows(records):
    return [list(records[0]), *(list(each.values()) for each in records)]


def as_csv(rows, encoding="utf-8", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(*sheets, hidden=()):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": EPOCH})
        for index, rows in enumerate(sheets):
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            if index in hidden:
                sheet.hide()
            else:
                sheet.activate()
    return file.getvalue()


def every_format(satellites):
    """One fleet of this size, spread round the ring, as the content of each kind of file."""
    fleet = [(f"Sat {i + 1}", round(359 * i / satellites - 170.5, 2)) for i in range(satellites)]
    table = [["name", "longitude", "modules"], *([name, east, 5] for name, east in fleet)]
    ucs = [UCS_TITLES, *([name, name, "Télé Co", "GEO", east, 0.1, ""] for name, east in fleet)]
    records = [record(name, number, east) for number, (name, east) in enumerate(fleet, 1)]
    return {
        "table.csv": as_csv(table),
        "table.tsv": as_csv(table, delimiter="\t"),
        "table.json": as_json([dict(zip(table[0], row, strict=True)) for row in table[1:]]),
        "table.xlsx": as_xlsx(table),
        "ucs.txt": as_csv(ucs, "mac_roman", delimiter="\t"),
        "ucs.xlsx": as_xlsx(ucs),
        "elements.tle": as_tle(records),
        "omm.json": as_json(records),
        "omm.csv": as_csv(as_rows(records)),
        "omm.xml": as_xml(records),
        "omm.kvn": as_kvn(records),
    }


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file.getvalue()


def places(content, roles=None):
    """The longitudes that are read from text or bytes."""
    content = content if isinstance(content, bytes) else content.encode()
    return read_content(content, roles).longitudes_deg.tolist()
