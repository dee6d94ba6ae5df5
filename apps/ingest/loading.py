"""Stores a planned upload's readings, in short transactions that can be resumed."""

import time
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np
from django.db.models import Q, QuerySet

from apps.core import jobs, text
from apps.core.precompiled import precompiled
from apps.core.spool import Spool
from apps.core.times import from_ms, to_ms
from apps.core.units import Conversion
from apps.ingest import files, formats, planning
from apps.ingest.formats import Options, Series
from apps.ingest.models import Status, Upload, UploadColumn, UploadProblem
from apps.ingest.routing import columns_of
from apps.readings import store
from apps.readings.quality import Grader
from apps.sites.locking import locked

TRANSACTION_SECONDS = 0.3
GATHERED_READINGS, PIECE_READINGS = 2_000_000, 100_000
LISTED_CONFLICTS = 1000
UNWATCHED_BYTES = 2000  # done before anyone could read its stages, each of which costs a write to disk


def load(upload: Upload) -> None:
    """Safe to run again at any point."""
    with files.whole(upload.file) as path, Spool[list[Series]]() as spool:
        places: list[int] = []
        if not upload.verdict:
            set_stage(upload, "Reading the file")
            planning.plan(upload, path, lambda batch: places.append(spool.put(batch)))
            jobs.note_progress()
        _take_back(upload)
        if not upload.question and upload.verdict in (Status.DONE, Status.NEEDS_MAPPING):
            _store(upload, map(spool.get, places) if places and spool.is_whole else _series(upload, path))


def set_stage(upload: Upload, stage: str) -> None:
    upload.status, upload.stage = Status.RUNNING, stage
    if upload.file.size < UNWATCHED_BYTES:
        return
    # A worker that stalled must not reopen what another has finished since.
    busy = Upload.objects.filter(pk=upload.pk, status__in=[Status.QUEUED, Status.RUNNING])
    busy.update(status=upload.status, stage=stage)


def _with_channels(columns: QuerySet[UploadColumn]) -> QuerySet[UploadColumn]:
    related = ["channel__instrument__site", "channel__follows__instrument", "upload__file"]
    return columns.exclude(channel=None).select_related(*related)


@precompiled
def _to_store(upload_id: int) -> QuerySet[UploadColumn]:
    return _with_channels(UploadColumn.objects.filter(upload=upload_id, is_complete=False))


def _series(upload: Upload, path: Path) -> Iterator[list[Series]]:
    options = Options(upload.facts["timezone"], upload.facts["answers"], to_ms(upload.received_at))
    return formats.read_batches(path, options)


def _gathered(
    batches: Iterable[list[Series]], columns: dict[str, UploadColumn]
) -> Iterator[list[tuple[UploadColumn, Series]]]:
    """These columns' readings in long pieces, since each write has a fixed cost. Always the same pieces."""
    parts: dict[str, list[Series]] = defaultdict(list)
    count = 0
    for batch in chain(batches, [None]):
        for series in batch or []:
            if (name := planning.column_name(series.column)) in columns:
                parts[name].append(series)
                count += len(series.times)
        if batch is None or count >= GATHERED_READINGS:
            yield [(columns[name], piece) for name in list(parts) for piece in _rejoined(parts.pop(name))]
            count = 0


def _rejoined(parts: list[Series]) -> Iterator[Series]:
    arrays = [
        np.concatenate([getattr(part, name) for part in parts]) for name in ("times", "values", "lines")
    ]
    for start in range(0, len(arrays[0]), PIECE_READINGS):
        times, values, lines = (array[start : start + PIECE_READINGS] for array in arrays)
        yield Series(parts[0].column, times, values, lines)


def _store(upload: Upload, batches: Iterable[list[Series]]) -> None:
    columns = {column.name: column for column in _to_store(upload.pk)}
    if not columns:
        return
    total, seen, done = sum(column.count for column in columns.values()), 0, 0
    upload.stage = "Storing readings"
    for wanted in _gathered(batches, columns):
        skipped = list(islice(wanted, max(upload.cursor - seen, 0)))
        seen, done = seen + len(wanted), done + sum(len(series.times) for _, series in skipped)
        waiting = deque(wanted[len(skipped) :])
        while waiting:
            with locked(upload.site_id):
                deadline = time.monotonic() + TRANSACTION_SECONDS
                while waiting:
                    column, series = waiting.popleft()
                    _count(upload, column, series)
                    upload.cursor, done = upload.cursor + 1, done + len(series.times)
                    if time.monotonic() >= deadline:
                        break
                upload.progress = min(done / max(total, 1), 1)
                upload.save(update_fields=["cursor", "progress", "stage"])
                jobs.note_progress()
    # A later upload that only agreed with the old value left no mark on it, and must still win.
    changed = [column for column in columns.values() if column.replaced]
    _replay(_overlapping(changed, Q(upload__gt=upload.pk)), upload)
    upload.columns.update(is_complete=True)


def _write(
    column: UploadColumn, series: Series, yielding: int = 0, on_behalf: int = 0
) -> tuple[store.Outcome, int, int]:
    """Also returns how many values were missing-value codes, and how many impossible."""
    assert column.channel
    stored, upload = column.channel.stored, column.upload
    real = ~np.isin(series.values, stored.missing_codes)
    with np.errstate(over="ignore"):
        values = np.clip(Conversion(column.scale, column.offset)(series.values[real]), -1e305, 1e305)
    outcome = store.write(
        stored,
        series.times[real],
        values,
        upload.pk,
        upload.received_at,
        yielding=yielding,
        on_behalf=on_behalf,
        same_file=lambda: Upload.objects.filter(file__chain=upload.file.chain).values("pk"),
    )
    grader = Grader(stored)
    return outcome, int((~real).sum()), int(((values < grader.low) | (values > grader.high)).sum())


def _count(upload: Upload, column: UploadColumn, series: Series) -> None:
    outcome, coded, impossible = _write(column, series)
    added = {
        name: getattr(outcome, name)
        for name in ("new", "known", "replaced", "overruled", "held", "newly_held")
    }
    added |= {"coded_missing": coded, "impossible": impossible}
    for name, count in added.items():
        setattr(column, name, getattr(column, name) + count)
    column.save(update_fields=[name for name, count in added.items() if count])
    if outcome.conflicts and column.channel:
        room = max(LISTED_CONFLICTS - upload.problems.filter(is_conflict=True).count(), 0)
        lines, stored = (
            dict(zip(series.times.tolist(), series.lines.tolist(), strict=True)),
            column.channel.stored,
        )
        UploadProblem.objects.bulk_create(
            UploadProblem(
                upload=upload,
                line=lines[at] or None,
                refused=False,
                is_conflict=True,
                message=f"{stored} at {text.moment(from_ms(at), upload.site.zone, seconds=True)} was "
                f"{text.quantity(old, stored.unit, 8)}, and is now {text.quantity(new, stored.unit, 8)}. "
                "The earlier value stays in the history.",
            )
            for at, old, new in outcome.conflicts[:room]
        )


def _take_back(upload: Upload) -> None:
    if not any(column.is_stale and column.channel_id for column in columns_of(upload.pk)):
        return
    stale = list(_with_channels(upload.columns.filter(is_stale=True)))
    set_stage(upload, "Taking back its readings")
    # Others' values go in first, so that no reading that is to stay is ever absent.
    _replay(_overlapping(stale, ~Q(upload=upload)), upload, yielding=upload.pk)
    for column in stale:
        while column.channel and column.first_time is not None and column.last_time is not None:
            with locked(upload.site_id):
                if not store.retract(
                    column.channel.stored_id, upload.pk, column.first_time, column.last_time
                ):
                    break
                jobs.note_progress()
    with locked(upload.site_id):
        upload.columns.filter(is_stale=True).delete()
        upload.problems.filter(is_conflict=True).delete()


def _overlapping(columns: Sequence[UploadColumn], which: Q) -> list[UploadColumn]:
    """Other uploads' columns for the same channels and times. Of a file that grew, only the longest."""
    found: dict[tuple[object, ...], UploadColumn] = {}
    if not columns or not UploadColumn.objects.filter(which, upload__site=columns[0].upload.site_id).exists():
        return []
    for column in columns:
        if column.channel is None or column.first_time is None:
            continue
        stored = column.channel.stored_id
        others = UploadColumn.objects.filter(
            which,
            Q(channel=stored) | Q(channel__follows=stored),
            is_stale=False,
            first_time__lte=column.last_time,
            last_time__gte=column.first_time,
        )
        for other in _with_channels(others.order_by("upload__file__size", "upload")):
            reading = (other.name, other.channel_id, other.scale, other.offset, other.first_time)
            key = (other.upload.file.chain, *reading)
            if key in found and found[key].upload_id > other.upload_id:  # shorter, but sent later
                found[found[key].pk,] = found[key]
            found[key] = other
    # One not yet stored will come to these readings by itself.
    return [other for other in found.values() if other.is_complete or other.known]


def _replay(columns: list[UploadColumn], asking: Upload, yielding: int = 0) -> None:
    for upload in sorted({column.upload for column in columns}, key=lambda each: -each.pk):
        by_name = {column.name: column for column in columns if column.upload_id == upload.pk}
        with files.whole(upload.file) as path:
            for column, series in chain.from_iterable(_gathered(_series(upload, path), by_name)):
                with locked(upload.site_id):
                    _write(column, series, yielding, on_behalf=asking.pk)
