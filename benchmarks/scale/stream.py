"""Twenty loggers on one site, sending one reading at a time in turn, while an analysis runs."""

import re
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np

from apps.ingest.models import Upload
from benchmarks.scale import simulated
from benchmarks.scale.installation import Installation
from benchmarks.scale.timing import wait_for

LOGGERS, SECONDS = 20, 120
ONE_BREACH_IN = 21  # so that each logger takes its turn
METHOD = "ground-freezing"


def measure(installation: Installation, share: float) -> Iterator[str]:
    site, count = installation.site("stream", LOGGERS), round(installation.rate * SECONDS * share)
    breaches: dict[str, list[float]] = defaultdict(list)

    def send(number: int, is_breach: bool) -> int:
        code = f"PZ{number % LOGGERS}"
        return installation.send(
            site, simulated.one_reading(code, 120 if is_breach else 50), source=f"Logger {code}"
        )

    def red_mail() -> list[tuple[float, str]]:
        return [
            (at, found[1])
            for at, subject in installation.mail
            if (found := re.match(r"\[RED\].* stream: (\w+)", subject))
        ]

    # Each source learns its mapping, and the first e-mail loads what draws its chart.
    for number in range(LOGGERS + 1):
        send(number, number == 0)
    wait_for(red_mail)
    uploads = Upload.objects.filter(site__slug="stream")
    waiting = uploads.filter(finished_at=None)
    wait_for(lambda: not waiting.exists())
    installation.mail.clear()
    installation.analyse()

    finished = threading.Event()
    spent = installation.cpu_seconds()
    with ThreadPoolExecutor(LOGGERS + 1) as threads, ExitStack() as stack:
        stack.callback(finished.set)
        runs, began, sent = (
            threads.submit(_keep_analysing, installation, site, finished),
            time.perf_counter() + 2,
            [],
        )
        for number in range(count):
            time.sleep(max((due := began + number / installation.rate) - time.perf_counter(), 0))
            if is_breach := number % ONE_BREACH_IN == 1:
                breaches[f"PZ{number % LOGGERS}"].append(
                    due
                )  # when it was due, however late the server takes it
            sent.append(threads.submit(send, number, is_breach))
        ids = [each.result() for each in sent]
        took, left = time.perf_counter() - began, waiting.count()
        wait_for(lambda: not waiting.exists(), 0.2)
        drained, spent = time.perf_counter() - began, installation.cpu_seconds() - spent
    expected = sum(map(len, breaches.values()))
    wait_for(lambda: len(red_mail()) >= expected, patience=120)
    assert uploads.filter(pk__gte=min(ids), status="done").count() == count
    to_mail = [at - breaches[code].pop(0) for at, code in red_mail()]
    spans = uploads.filter(pk__gte=min(ids)).values_list("received_at", "finished_at")
    to_done = [(end - start).total_seconds() for start, end in spans if end]
    yield f"{count:,} small uploads in {took:.0f} s, beside {runs.result()} runs of {METHOD}: {left} unfinished at the end"
    yield f"  All done after {drained:.0f} s: {count / drained:.1f} a second"
    yield "  CPU for each: " + ", ".join(
        f"{name} {1000 * used / count:.0f} ms" for name, used in spent.most_common(5)
    )
    for what, times in ((f"To e-mail, {expected} breaches", to_mail), ("To done", to_done)):
        usual, most, worst = np.percentile(times, [50, 95, 100])
        yield f"  {what}: {usual:.2f} s, 95th percentile {most:.2f} s, worst {worst:.2f} s"


def _keep_analysing(installation: Installation, site: str, finished: threading.Event) -> int:
    """Two runs are always asked for, so that one is always at work."""
    asked = {"method": METHOD, "inputs": installation.api("GET", f"methods/{METHOD}/")["example"]}
    busy: list[int] = []
    count = 0
    while not finished.is_set():
        busy = [
            pk
            for pk in busy
            if installation.api("GET", f"{site}runs/{pk}/")["status"] in ("queued", "running")
        ]
        while len(busy) < 2:
            busy.append(installation.api("POST", f"{site}runs/", json=asked)["id"])
            count += 1
        finished.wait(2)
    return count
