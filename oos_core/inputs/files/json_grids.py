"""The tables in JSON: records, columns or rows, at the top or under a key."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from oos_core.errors import Refusal
from oos_core.inputs.files.cells import NESTED
from oos_core.inputs.files.grids import HEADER_WITHIN_ROWS, MAX_COLUMNS, Grid, Row
from oos_core.inputs.files.headers import PLAIN_LONGITUDES
from oos_core.inputs.files.reading import MAX_ROWS
from oos_core.words import quoted

MAX_TABLES = 50
MAX_CELLS = 2_000_000  # counting the keys that a record lacks
_TITLE_LISTS = ("columns", "fields", "header", "headers")
_LONGITUDES = frozenset(PLAIN_LONGITUDES.split())
_NESTING = 3
_NOT_BLANK = re.compile(r"\S")
_WRAPPERS = ("properties", "attributes", "fields")


def json_grids(text: str) -> list[Grid]:
    if text.count("{") + text.count("[") > MAX_ROWS:
        raise Refusal(
            f"JSON may have at most {MAX_ROWS:,} records. Keep only those that are needed."
        )
    grids: list[Grid] = []
    cells = 0
    try:
        for grid in _grids(_parse(text), "", ()):
            grids.append(grid)
            cells += sum(len(row.cells) for row in grid.rows)
            _check_size(cells, len(grids))
    except RecursionError:
        raise Refusal("The JSON is nested too deeply to be a list of records.") from None
    return grids


def _check_size(cells: int, tables: int = 1) -> None:
    if cells > MAX_CELLS or tables > MAX_TABLES:
        raise Refusal(
            f"JSON may have at most {MAX_TABLES} tables and {MAX_CELLS:,} cells. "
            "Keep only those that are needed."
        )


def _parse(text: str) -> Any:
    # Numbers stay as they were written, as in every other table.
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_without_repeats
    )
    values, end = [], 0
    try:
        # JSON Lines has one record after another.
        while start := _NOT_BLANK.search(text, end):
            value, end = decoder.raw_decode(text, start.start())
            if not isinstance(value, dict | list):
                raise json.JSONDecodeError("not a record", text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        raise Refusal(
            f"The JSON is damaged or cut short at line {error.lineno:,}, column {error.colno:,}. "
            "Download it again."
        ) from None
    if len(values) > 1 and all(_all(each, dict) for each in values):  # downloads joined together
        return [record for each in values for record in each]
    return values[0] if len(values) == 1 else values


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1 and key.upper() != "COMMENT":
                raise Refusal(f"The JSON has the key {quoted(key)} twice in one object. Keep one.")
    return record


def _all(values: Any, kind: type) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(v, kind) for v in values)


def _grids(value: Any, name: str, captions: tuple[str, ...]) -> Iterator[Grid]:
    if isinstance(value, dict):
        yield from _object_grids(value, name, captions)
    elif _all(value, list):
        yield _grid(name, captions, None, value)
    elif isinstance(value, list) and any(isinstance(each, dict) for each in value):
        for number, each in enumerate(value, 1):
            if not isinstance(each, dict):
                raise Refusal(f"Record {number:,} must be in braces, as the others are.")
        yield _records(name, captions, value)


def _object_grids(value: dict[str, Any], name: str, captions: tuple[str, ...]) -> Iterator[Grid]:
    members = list(value.values())
    if _all(members, dict) and not any(
        _all(inner, dict) or _all(inner, list)
        for each in members
        if not _is_placed(each)
        for inner in each.values()
    ):
        # Either each key names a record, or it is a title over cells that are keyed by row.
        if all(key.isdigit() for each in members for key in each):
            yield _records(name, captions, _transposed(value))
        elif len(members) == 1 and _holds_table(members[0]):
            yield from _grids(members[0], next(iter(value)), captions)
        else:
            yield _records(name, captions, [each | {"key": key} for key, each in value.items()])
        return
    texts = (f"{key}: {each}" for key, each in _flat(value).items() if each)
    around = (*captions, *texts)[:MAX_COLUMNS]
    titles = next((value[key] for key in _TITLE_LISTS if _all(value.get(key), str)), None)
    found = False
    for key, member in value.items():
        if titles and _all(member, list):
            found = True
            yield _grid(key, around, titles, member)
        elif isinstance(member, list) or (isinstance(member, dict) and _holds_table(member)):
            for grid in _grids(member, key, around):
                found = True
                yield grid
    if found:
        if _is_placed(value):  # one satellite, with a list of its beams
            yield _records(name or "the outer record", captions, [value])
        return
    lists = {key: each for key, each in value.items() if isinstance(each, list)}
    if len(lists) < 2 or len(lists) < len(value) / 2:
        yield _records(name, captions, [value])
    elif len(set(map(len, lists.values()))) > 1:
        raise Refusal("The JSON's columns differ in length. Give each a value for every row.")
    else:
        yield _grid(name, around, list(lists), list(zip(*lists.values(), strict=True)))


def _is_placed(record: dict[str, Any]) -> bool:
    return any(key.lower() in _LONGITUDES and isinstance(record[key], str) for key in record)


def _holds_table(value: dict[str, Any]) -> bool:
    members = list(value.values())
    return (
        _all(members, dict)
        or (len(members) > 1 and _all(members, list))
        or any(_all(each, dict) or _all(each, list) for each in members)
    )


def _transposed(columns: dict[str, dict[str, Any]]) -> list[dict[str, Any]]:
    records: dict[str, dict[str, Any]] = {}
    for title, cells in columns.items():
        for key, cell in cells.items():
            records.setdefault(key, {})[title] = cell
    return list(records.values())


def _records(name: str, captions: tuple[str, ...], records: list[dict[str, Any]]) -> Grid:
    flat = [_flat(record) for record in records]
    # Records that spell a key in different cases mean one column, unless one has both.
    distinct = any(len(set(map(str.lower, record))) < len(record) for record in flat)
    fold = str if distinct else str.lower
    titles = {fold(key): key for record in reversed(flat) for key in record}
    keys = list(dict.fromkeys(fold(key) for record in flat for key in record))[:MAX_COLUMNS]
    _check_size(len(keys) * len(flat))
    folded = ({fold(key): cell for key, cell in record.items()} for record in flat)
    rows = [[record.get(key) for key in keys] for record in folded]
    return _grid(name, captions, [titles[key] for key in keys], rows)


def _flat(record: dict[str, Any]) -> dict[str, str]:
    """The record's single values, with nested keys joined as in "position longitude"."""
    return dict(islice(_cells(record, "", _NESTING), MAX_COLUMNS))


def _cells(record: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict) and depth:
            wrapper = key in _WRAPPERS and record.keys() & value.keys() <= {"id", "type"}
            inner = prefix if wrapper else f"{prefix}{key} "[:100]
            yield from _cells(value, inner, depth - 1)
        else:
            yield prefix + key, _text(value)


def _grid(
    name: str, captions: tuple[str, ...], titles: list[str] | None, entries: Sequence[Sequence[Any]]
) -> Grid:
    rows = [Row(n, [_text(v) for v in each] or [""]) for n, each in enumerate(entries, 1)]
    if titles is None:
        return Grid("JSON", rows[:HEADER_WITHIN_ROWS], rows, name, (name, *captions))
    header = Row(0, titles or [""])
    return Grid("JSON", [header], [header, *rows], name, (name, *captions), unit="Record")


def _text(value: Any) -> str:
    if isinstance(value, list | dict):
        texts = (each for each in islice(value, 9) if isinstance(each, str))
        return " ".join([NESTED, *texts]) if value else ""
    return "" if value is None else str(value)
