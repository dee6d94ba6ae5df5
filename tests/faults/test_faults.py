"""Breaks a running server in every way that docs/reliability.md lists, and then looks for what was lost."""

import os
import shutil
import sys
from collections import Counter
from contextlib import ExitStack

import pytest

from tests.faults import workload
from tests.faults.faults import Faults
from tests.faults.holdings import digest, holdings
from tests.faults.rig import PATIENCE, Rig
from tests.faults.sender import Sender
from tests.faults.services import postgresql_programs
from tests.live.servers import eventually
from tests.support import Project

pytestmark = [
    pytest.mark.live,
    pytest.mark.skipif(sys.platform != "linux", reason="It needs prlimit."),
]


@pytest.fixture
def rig(tmp_path, missing):
    on_postgresql = bool(os.environ.get("AUSCULTA_TEST_DATABASE_URL"))
    if on_postgresql and not (postgresql_programs() and shutil.which("redis-server")):
        missing("initdb or redis-server")
    with ExitStack() as clean_up:
        yield Rig(tmp_path, on_postgresql, clean_up)


def undisturbed(files):
    project = Project("quay")
    workload.set_up(project.call)
    for file in files:
        project.upload(file.content())
    return holdings()


def test_nothing_that_was_acknowledged_is_lost(rig, db, request):
    seed = request.config.getoption("--fault-seed")
    sender = Sender(rig, seed)
    faults = Faults(rig, sender, seed)
    sender.start()
    try:
        faults.cause(request.config.getoption("--faults"))
    finally:
        sender.stopping.set()
    sender.join()
    files = [file for _, file, _ in sender.sent]
    calm, said = undisturbed(files), workload.truth(files)
    eventually(rig.is_idle, PATIENCE)
    held = rig.holdings()
    report(faults, sender, rig, held)

    for pk, file, sha256 in sender.sent:
        assert held["uploads"][str(pk)] == ["done", sha256, file.values.size], file.kind
    # One that was kept, but whose answer was lost, was sent again.
    assert {status for status, _, _ in held["uploads"].values()} == {"done"}
    assert held["readings"] == calm["readings"] == {code: digest(*rows) for code, rows in said.items()}
    assert held["summaries"] == calm["summaries"]
    assert held["alerts"] == calm["alerts"]
    assert [alert[:4] for alert in held["alerts"]] == workload.breaches(said) != []
    assert (held["other alerts"], held["unfinished"]) == ([], [0, 0])
    owed = {(pk, alert[3]) for pk, alert in zip(held["alert ids"], held["alerts"], strict=True)}
    assert (owed - rig.mail.told, owed - rig.webhook.told) == (set(), set())
    assert set(sender.answers) <= {0, 202, 503, 507}
    rig.server.wait_until_healthy(PATIENCE)


def report(faults, sender, rig, held):
    for name, count in sorted(faults.landed.items()):
        print(f"{name}: {count} landed, {faults.missed[name]} missed")
    print("Stages at which a worker was killed:", dict(faults.stages))
    print(
        "Files:",
        dict(Counter(file.kind for _, file, _ in sender.sent)),
        "Answers:",
        dict(Counter(sender.answers)),
    )
    print(
        f"{len(sender.sent)} uploads acknowledged, {len(held['uploads'])} kept,",
        f"{sum(count for count, _ in held['readings'].values())} readings, {len(held['alerts'])} alerts,",
        f"{rig.mail.messages} e-mails, {rig.webhook.messages} webhook calls",
    )
