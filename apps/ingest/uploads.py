"""Taking a file in, and asking for it to be read again or withdrawn. A worker does the rest."""

import os
from collections.abc import Mapping
from datetime import datetime
from typing import IO

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.dispatch import receiver
from django.utils.timezone import now

from apps.accounts.models import User
from apps.core import jobs, validators
from apps.ingest import files
from apps.ingest.formats import limits
from apps.ingest.models import Source, Status, Upload
from apps.instruments.models import Channel
from apps.instruments.signals import view_changed
from apps.sites.locking import locked
from apps.sites.models import Site

PROCESS = "upload"  # the job that takes an upload from its file to its alerts
LARGE_BYTES = 5_000_000


def receive(
    site: Site,
    content: IO[bytes],
    name: str,
    via: str,
    *,
    user: User | None = None,
    source: Source | None = None,
    timezone: str = "",
    answers: Mapping[str, str] | None = None,
    wants_mapping: bool = False,
    received_at: datetime | None = None,
) -> Upload:
    """When this returns, the file is on the disk and its job in the database: the sender may forget it."""
    name = "".join(c if c.isprintable() else " " for c in name).strip()[-200:] or "unnamed"
    if content.seek(0, os.SEEK_END) > limits.MAX_TEXT_BYTES:
        most = limits.MAX_TEXT_BYTES // limits.MB
        raise ValidationError({"file": f"{name} is over the limit of {most:,} MB. Send it in smaller parts."})
    if timezone:
        validators.time_zone(timezone)
    try:
        file = files.keep(site, content)
    except OSError as error:
        raise CannotKeep(f"{name} could not be saved ({error.strerror}). Send it again later.") from error
    with transaction.atomic():
        upload = site.uploads.create(
            source=source,
            file=file,
            name=name,
            via=via,
            user=user,
            received_at=received_at or now(),
            timezone=timezone,
            answers=dict(answers or {}),
            wants_mapping=wants_mapping,
        )
        jobs.enqueue_new(PROCESS, upload.pk, _queue_of(upload))
    return upload


class CannotKeep(Exception):
    """The server's fault, not the file's: the sender must try again."""


def read_again(upload: Upload, **changes: object) -> None:
    """With today's mapping. Only columns that would now be stored differently are touched."""
    with locked(upload.site_id):
        _require_idle(upload)
        for name, value in changes.items():
            setattr(upload, name, value)
        upload.withdrawn_by, upload.withdrawn_because = None, ""
        _requeue(upload, "")


def run_again(upload: Upload, may_restore: bool) -> None:
    if upload.withdrawn_by_id and not may_restore:
        raise PermissionDenied("An engineer withdrew this upload, so only an engineer can bring it back.")
    read_again(upload)


def withdraw(upload: Upload, reason: str, by: User) -> None:
    """Its readings go to the history, and whatever other uploads said of those times stands again."""
    if not reason.strip():
        raise ValidationError({"reason": "Say why this upload is withdrawn."})
    with locked(upload.site_id):
        _require_idle(upload)
        upload.withdrawn_by, upload.withdrawn_because = by, reason.strip()[:300]
        upload.message, upload.question = "", None
        upload.columns.exclude(channel=None).update(is_stale=True)
        _requeue(upload, Status.WITHDRAWN)


@receiver(view_changed)
def _store_again(view: Channel, **_: object) -> None:
    """A water level that was uploaded must not move when the tip's level is corrected."""
    finished = Upload.objects.filter(columns__channel=view, status__in=[Status.DONE, Status.NEEDS_MAPPING])
    for upload in finished.distinct().order_by("pk"):
        read_again(upload)


def _require_idle(upload: Upload) -> None:
    upload.refresh_from_db()
    if upload.is_busy:
        raise ValidationError("This upload is being worked on. Wait until that has finished.")


def _requeue(upload: Upload, verdict: str) -> None:
    upload.status, upload.verdict = Status.QUEUED, verdict
    upload.stage, upload.progress, upload.cursor = "", 0, 0
    upload.save()
    jobs.enqueue(PROCESS, upload.pk, queue=_queue_of(upload))


def _queue_of(upload: Upload) -> str:
    return "bulk" if upload.file.size > LARGE_BYTES else "ingest"
