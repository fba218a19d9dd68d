"""Fleet files: tables, workbooks, element sets and the UCS Satellite Database."""

from oos_core.inputs.files.cells import clean_name, parse_longitude, parse_modules
from oos_core.inputs.files.formats import MAX_FILE_BYTES, read_fleet
from oos_core.inputs.files.writing import TEMPLATE, write_fleet

__all__ = [
    "MAX_FILE_BYTES",
    "TEMPLATE",
    "clean_name",
    "parse_longitude",
    "parse_modules",
    "read_fleet",
    "write_fleet",
]
