"""The readings table, as arrays. The ORM is some fifteen times slower at this."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django.db import connection
from numpy.typing import NDArray

from apps.core.times import EARLIEST, LATEST
from apps.readings import appended

Times = NDArray[np.int64]
Values = NDArray[np.float64]
Rows = NDArray[np.void]

ROW = np.dtype([("time", "i8"), ("value", "f8"), ("upload", "i8")])
COMPUTED = 0  # the upload of a row that came from none
CHUNK = 100_000

_SELECT = 'SELECT "time", value, COALESCE(upload_id, 0) FROM readings_reading WHERE channel_id = %s'
_FEW = 500
_COLUMNS = 'readings_reading (channel_id, "time", value, upload_id)'
_ROWS_IN_A_STATEMENT = 400  # SQLite takes them nearly three times as fast as one at a time
_COPY_START, _COPY_END = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff"


def _rows(sql: str, parameters: list[Any]) -> Rows:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # Until its statistics know of a new channel, it would sort the whole of it to give a few rows.
            cursor.execute(f"SET enable_sort = off; {sql}; RESET enable_sort", parameters)
            cursor.nextset()
        else:
            cursor.execute(sql, parameters)
        return np.array(cursor.fetchall(), dtype=ROW)


def read(
    channel_id: int, start: int = EARLIEST, end: int = LATEST, most: int = CHUNK, back: bool = False
) -> Rows:
    """The first `most` rows of a range, ends included, or with `back` the last. Always oldest first."""
    sql = f'{_SELECT} AND "time" BETWEEN %s AND %s ORDER BY "time" {"DESC" if back else "ASC"} LIMIT %s'
    rows = _rows(sql, [channel_id, int(start), int(end), most])
    return rows[::-1] if back else rows


def rows_of(times: Times, values: Values, upload_id: int) -> Rows:
    rows = np.empty(len(times), ROW)
    rows["time"], rows["value"], rows["upload"] = times, values, upload_id
    return rows


def chunks(channel_id: int, start: int = EARLIEST, end: int = LATEST) -> Iterator[Rows]:
    if run := appended.run_of(channel_id):
        yield from _stored_chunks(channel_id, start, min(end, run.start - 1))
        yield from run.chunks(start, end)
    else:
        yield from _stored_chunks(channel_id, start, end)


def _stored_chunks(channel_id: int, start: int, end: int) -> Iterator[Rows]:
    while len(rows := read(channel_id, start, end, CHUNK)):
        yield rows
        if len(rows) < CHUNK:
            return
        start = int(rows["time"][-1]) + 1


def at_times(channel_id: int, times: Times) -> Rows:
    """The rows that exist at these sorted times."""
    if len(times) <= _FEW:
        # Asked for in order, PostgreSQL would walk the whole channel.
        sql = f'{_SELECT} AND "time" BETWEEN %s AND %s AND "time" IN ({", ".join(["%s"] * len(times))})'
        rows = _rows(sql, [channel_id, int(times.min()), int(times.max()), *times.tolist()])
        return rows[np.argsort(rows["time"])]
    found = [rows[np.isin(rows["time"], times)] for rows in _stored_chunks(channel_id, times[0], times[-1])]
    return np.concatenate([np.empty(0, ROW), *found])


def of_upload(channel_id: int, upload_id: int, start: int, end: int, most: int) -> Rows:
    sql = f'{_SELECT} AND "time" BETWEEN %s AND %s AND upload_id = %s ORDER BY "time" LIMIT %s'
    return _rows(sql, [channel_id, start, end, upload_id, most])


def count(channel_id: int, start: int = EARLIEST, end: int = LATEST) -> int:
    with connection.cursor() as cursor:
        sql = 'SELECT COUNT(*) FROM readings_reading WHERE channel_id = %s AND "time" BETWEEN %s AND %s'
        cursor.execute(sql, [channel_id, start, end])
        return int(cursor.fetchone()[0])


def has_at_least(channel_id: int, start: int, count: int) -> bool:
    sql = f'{_SELECT} AND "time" >= %s ORDER BY "time" LIMIT 1 OFFSET %s'
    return bool(len(_rows(sql, [channel_id, start, count - 1])))


def first_outside(channel_id: int, start: int, low: float, high: float) -> int | None:
    if (run := appended.run_of(channel_id)) and run.start <= start:
        outside = (r["time"][(r["value"] < low) | (r["value"] > high)] for r in run.chunks(start, LATEST))
        return next((int(times[0]) for times in outside if len(times)), None)
    sql = f'{_SELECT} AND "time" >= %s AND (value < %s OR value > %s) ORDER BY "time" LIMIT 1'
    rows = _rows(sql, [channel_id, start, low, high])
    return int(rows["time"][0]) if len(rows) else None


def insert(channel_id: int, times: Times, values: Values, upload_id: int) -> None:
    if len(times):
        with connection.cursor() as cursor, connection.wrap_database_errors:
            write = _copy if connection.vendor == "postgresql" else _insert_many
            write(cursor, int(channel_id), times, values, int(upload_id))


def _insert_many(cursor: Any, channel_id: int, times: Times, values: Values, upload_id: int) -> None:
    flat: list[Any] = [None] * (2 * len(times))
    flat[::2], flat[1::2] = times.tolist(), values.tolist()

    def statement(rows: int) -> str:
        # OR FAIL spares SQLite a journal for each statement. The transaction is rolled back as a whole.
        row = f"({channel_id}, %s, %s, {upload_id or 'NULL'})"
        return f"INSERT OR FAIL INTO {_COLUMNS} VALUES {', '.join([row] * rows)}"

    step = 2 * _ROWS_IN_A_STATEMENT
    even = len(flat) - len(flat) % step
    if even:
        cursor.executemany(statement(step // 2), (flat[at : at + step] for at in range(0, even, step)))
    if rest := flat[even:]:
        cursor.execute(statement(len(rest) // 2), rest)


def _copy(cursor: Any, channel_id: int, times: Times, values: Values, upload_id: int) -> None:
    """In COPY's binary form, a row is its number of fields, then each one's length and bytes, big-endian."""
    last = [(">i4", 8), (">i8", upload_id)] if upload_id else [(">i4", -1)]
    fields = [
        (">i2", 4),
        (">i4", 8),
        (">i8", channel_id),
        (">i4", 8),
        (">i8", times),
        (">i4", 8),
        (">f8", values),
    ]
    rows = np.empty(len(times), ",".join(kind for kind, _ in [*fields, *last]))
    for place, (_, content) in enumerate([*fields, *last]):
        rows[f"f{place}"] = content
    with cursor.copy(f"COPY {_COLUMNS} FROM STDIN (FORMAT BINARY)") as copy:
        copy.write(b"".join([_COPY_START, rows.tobytes(), _COPY_END]))


def delete(channel_id: int, times: Times) -> None:
    with connection.cursor() as cursor:
        for at in range(0, len(times), _FEW):
            some = times[at : at + _FEW].tolist()
            marks = ", ".join(["%s"] * len(some))
            sql = f'DELETE FROM readings_reading WHERE channel_id = %s AND "time" IN ({marks})'
            cursor.execute(sql, [channel_id, *some])
