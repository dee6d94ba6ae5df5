"""Celery only wakes workers and keeps time. What is to be done is in the database: see apps.core.jobs."""

import os
import time
from contextlib import suppress
from typing import Any

from celery import Celery, signals
from django.conf import settings
from kombu.exceptions import OperationalError

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

from apps.core.queues import QUEUES, STARTING, SWEEP_SECONDS


def every(seconds: float, task: str, queue: str, *args: Any) -> dict[str, Any]:
    return {"task": task, "schedule": seconds, "args": args, "options": {"queue": queue, "expires": 60}}


app = Celery("ausculta")
app.set_default()
app.conf.update(
    broker_url=settings.BROKER_URL,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 5, "max_retries": 0},
    task_ignore_result=True,
    task_publish_retry=False,  # the sweep makes up for a lost wake-up
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_max_memory_per_child=500_000,
    beat_scheduler="apps.core.clock:Clock",
    beat_schedule={
        **{f"sweep {queue}": every(SWEEP_SECONDS, "core.sweep", queue, queue) for queue in QUEUES},
        "watch": every(10, "workflows.watch", "alerts"),
        "chase": every(20, "alerts.chase", "alerts"),
        "reports": every(20, "reports.tick", "alerts"),
        "heartbeat": every(60, "core.ping_outside", "alerts"),
        "demo": every(300, "demo.feed", "bulk"),
    },
)
if settings.BROKER_URL.startswith("filesystem://"):
    folder = settings.DATA_DIR / "broker"
    app.conf.update(
        broker_url="filesystem://localhost",
        broker_transport="apps.core.file_broker:Transport",
        broker_transport_options={
            "data_folder_in": str(folder),
            "data_folder_out": str(folder),
            "polling_interval": 0.05,
        },
        # With a limit, a polling transport idles for two seconds whenever it is reached.
        worker_prefetch_multiplier=0,
    )
app.autodiscover_tasks()


@signals.beat_init.connect
def sweep_at_once(**_: Any) -> None:
    while "AUSCULTA_PARENT" in os.environ and (settings.DATA_DIR / STARTING).exists():
        time.sleep(0.05)
    with suppress(OperationalError):  # the broker is away, and the clock will wait for it
        for queue in QUEUES:
            app.send_task("core.sweep", args=[queue], queue=queue)
