"""Durable background work. A job is a row, claimed under a lease; the broker only says "look now"."""

import logging
import os
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import datetime, timedelta

from celery import current_app
from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import QuerySet
from django.utils import timezone

from apps.core import health
from apps.core.breakdowns import is_breakdown
from apps.core.models import Job
from apps.core.precompiled import precompiled

LEASE = timedelta(seconds=settings.LEASE_SECONDS)
RENEW_SECONDS = settings.LEASE_SECONDS / 4
FIRST_RETRY, LONGEST_RETRY = LEASE / 6, LEASE * 2
# A worker that dies is seldom the job's doing, but a job that kills every worker must end and be reported.
MOST_INTERRUPTIONS = 12

log = logging.getLogger(__name__)
_running: ContextVar[Job | None] = ContextVar("running", default=None)


class LeaseLost(BaseException):
    """Another worker has taken the job over. Not an Exception, so that no handler mistakes it for a fault."""


class TryAgain(Exception):
    """An expected failure, such as a mail server that is down. It is logged without a traceback."""


@dataclass(frozen=True)
class Task:
    run: Callable[[int], None]  # must be safe to run twice
    queue: str
    max_attempts: int | None = None  # that end in an error of the job's own
    give_up: Callable[[int], None] | None = None


TASKS: dict[str, Task] = {}


def enqueue(task: str, subject: int, *, queue: str = "", delay: timedelta = timedelta()) -> None:
    """Call this in the transaction that creates the need, so that neither exists without the other."""
    queue = queue or TASKS[task].queue
    due_at = timezone.now() + delay
    with transaction.atomic():
        job, created = Job.objects.select_for_update().get_or_create(
            task=task, subject=subject, defaults={"queue": queue, "due_at": due_at}
        )
        if not created:
            job.asked_again = bool(job.claim)
            job.due_at = job.due_at if job.claim else min(job.due_at, due_at)
            job.attempts = job.interruptions = 0
            job.save()
        if not delay:
            transaction.on_commit(lambda: wake(job.queue))


def enqueue_new(task: str, subject: int, queue: str) -> None:
    """`enqueue`, in one statement, for a subject that this transaction has made."""
    Job.objects.create(task=task, subject=subject, queue=queue, due_at=timezone.now())
    transaction.on_commit(lambda: wake(queue))


def wake(queue: str) -> None:
    try:
        current_app.send_task("core.work", args=[queue], queue=queue, expires=60, ignore_result=True)
    except Exception as error:
        log.warning("The broker cannot be reached (%s). The work is kept for the next sweep.", error)


def work(queue: str) -> int:
    """Runs the queue's due jobs, the longest due first, and returns how many."""
    count = 0
    while job := _claim(queue):
        with _lease(job):
            _attempt(job)
        count += 1
    return count


def confirm_lease() -> None:
    """Call inside a write transaction: stops a worker that stalled and was replaced."""
    job = _running.get()
    if job and not _renew(job):
        raise LeaseLost


def note_progress() -> None:
    """Attempts count only while a job gets nowhere, so that a long one outlives many restarts."""
    if (job := _running.get()) and (job.attempts or job.interruptions):
        job.attempts = job.interruptions = 0
        _held(job).update(attempts=0, interruptions=0)


def in_hand() -> bool:
    return Job.objects.exclude(claim="").filter(due_at__gt=timezone.now()).exists()


def end_all_leases() -> None:
    """For when no worker can be running: what was cut short need not wait its lease out."""
    Job.objects.exclude(claim="").update(due_at=timezone.now())


def limit_stalls(connection: BaseDatabaseWrapper, **_: object) -> None:
    """A worker that freezes, or whose host vanishes, would otherwise keep its site and its job locked."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SET idle_in_transaction_session_timeout = '{2 * settings.LEASE_SECONDS}s'")


def _held(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, claim=job.claim)


def _renew(job: Job) -> bool:
    """In SQL, since every transaction of every job does it."""
    until = connection.ops.adapt_datetimefield_value(timezone.now() + LEASE)
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE core_job SET due_at = %s WHERE id = %s AND claim = %s", [until, job.pk, job.claim]
        )
        return bool(cursor.rowcount)


@precompiled
def _next_due(queue: str, now: datetime, to_claim: bool) -> QuerySet[Job]:
    due = Job.objects.filter(queue=queue, due_at__lte=now).order_by("due_at", "pk")
    return (due.select_for_update(skip_locked=True) if to_claim else due)[:1]


def _claim(queue: str) -> Job | None:
    if not _next_due(queue, timezone.now(), False):  # an idle sweep takes no write lock
        return None
    with transaction.atomic():
        job = next(iter(_next_due(queue, timezone.now(), True)), None)
        if job:
            if job.claim:
                log.warning(
                    "%s %s was cut short (%s), and is taken up again.", job.task, job.subject, job.claim
                )
                job.interruptions += 1
            # It starts with the process's id, to be matched with what the system says it killed.
            job.claim, job.due_at = f"{os.getpid()}-{uuid.uuid4().hex[:20]}", timezone.now() + LEASE
            job.asked_again = False
            job.save()
        return job


def _attempt(job: Job) -> None:
    try:
        task = TASKS[job.task]
        is_hopeless = task.max_attempts and (
            job.attempts >= task.max_attempts or job.interruptions >= MOST_INTERRUPTIONS
        )
        if task.give_up and is_hopeless:
            task.give_up(job.subject)
        else:
            task.run(job.subject)
    except LeaseLost:
        log.warning("%s %s was taken over by another worker.", job.task, job.subject)
    except Exception as error:
        _put_off(job, error)
    else:
        if not _held(job).filter(asked_again=False).delete()[0]:
            _held(job).update(claim="", due_at=timezone.now(), attempts=0, interruptions=0)


def _put_off(job: Job, error: Exception) -> None:
    """If the database cannot take even this, the lease runs out, which counts as an interruption."""
    broke_down = is_breakdown(error)
    expected = broke_down or isinstance(error, TryAgain)
    log.warning("%s %s will be tried again: %s", job.task, job.subject, error, exc_info=not expected)
    if not connection.in_atomic_block:
        connection.close_if_unusable_or_obsolete()
    wait = min(FIRST_RETRY * 2 ** min(job.attempts + job.interruptions, 10), LONGEST_RETRY)
    _held(job).update(
        claim="",
        due_at=timezone.now() + wait,
        attempts=job.attempts + (not broke_down),
        interruptions=job.interruptions + broke_down,
    )


@contextmanager
def _lease(job: Job) -> Iterator[None]:
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(RENEW_SECONDS):
            try:
                _renew(job)
                health.beat(job.queue)  # a busy worker gets to no sweep
            except DatabaseError as error:
                log.warning("The lease of %s %s was not renewed: %s", job.task, job.subject, error)
            finally:
                connection.close()

    threading.Thread(target=renew, daemon=True).start()
    token = _running.set(job)
    try:
        yield
    finally:
        _running.reset(token)
        finished.set()
