"""Getting the database ready, and locks that hold across every process that uses it."""

import fcntl
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, InterfaceError, OperationalError, connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.db.migrations.executor import MigrationExecutor
from django.dispatch import receiver

AWAY = (OperationalError, InterfaceError)


def migrate() -> None:
    """Brings the database up to date. The command takes the lock."""
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


@receiver(connection_created)
def _without_jit(connection: BaseDatabaseWrapper, **_: object) -> None:
    """PostgreSQL compiles a query that it guesses to be large, which takes longer than any here takes to run."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off")


@contextmanager
def alone(name: str) -> Iterator[None]:
    """Waits until no other process, on any host, is inside. A process that dies lets go."""
    if connection.vendor != "postgresql":
        with (settings.DATA_DIR / f"{name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        return
    # Waiting inside a statement would hold a snapshot, which a concurrent index build waits for in turn.
    while not take_lock(name):
        time.sleep(0.2)
    try:
        yield
    finally:
        with suppress(DatabaseError, InterfaceError), connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_number(name)])


def take_lock(name: str) -> bool:
    """Whether this thread's PostgreSQL connection has the lock, which it then keeps until it closes."""
    with connection.cursor() as cursor:
        # So that the server frees it within half a minute of this host vanishing, and not after two hours.
        cursor.execute(
            "SET tcp_keepalives_idle=10; SET tcp_keepalives_interval=5; SET tcp_keepalives_count=3"
        )
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [_number(name)])
        return bool(cursor.fetchone()[0])


def _number(name: str) -> int:
    return -zlib.crc32(f"ausculta {name}".encode())  # negative, so never a row's id
