"""The faults. Each waits for the work that it is aimed at, and returns whether it really cut that work short."""

import math
import random
import resource
import signal
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, contextmanager, suppress

from tests.faults.rig import LEASE_SECONDS, PATIENCE

STAGES = ["Reading the file", "Storing readings", "Judging readings"]
SMALL_WAITING = "ingest_upload WHERE status IN ('queued', 'running') AND name NOT LIKE 'large%'"
LARGE_WAITING = "ingest_upload WHERE status IN ('queued', 'running') AND name LIKE 'large%'"
MOST_MISSES = 12
# Otherwise every fault falls on one upload as soon as it resumes, until it is given up as a killer of workers.
MOST_ON_ONE_UPLOAD = 4


class Faults:
    def __init__(self, rig, sender, seed):
        self.rig, self.sender, self.seed = rig, sender, seed
        self.landed, self.missed, self.stages, self.aimed = Counter(), Counter(), Counter(), Counter()
        self._lane, self._has_failed = threading.local(), False
        database = (
            {self.drop_connections: 8, self.crash_database: 4} if rig.postgresql else {self.lock_database: 7}
        )
        # Each lane's faults follow one another, and the lanes run at once. The numbers are shares of a long run.
        self.lanes = [
            {self.kill_worker_mid_ingest: 28, self.freeze_worker: 6, self.fail_worker_writes: 6} | database,
            {self.kill_worker_mid_mail: 10, self.kill_worker_mid_webhook: 5, self.stop_mail: 8},
            {self.kill_web: 6, self.empty_broker: 10, self.fail_web_writes: 10, self.kill_scheduler: 3},
        ]

    @property
    def random(self):
        return self._lane.random

    def cause(self, count):
        """At least this many land, and at least one of each kind."""
        total = sum(sum(lane.values()) for lane in self.lanes)
        plans = [
            [fault for fault, share in lane.items() for _ in range(math.ceil(count * share / total) or 1)]
            for lane in self.lanes
        ]
        with ThreadPoolExecutor(len(plans)) as threads:
            try:
                for lane in as_completed([threads.submit(self._run, *each) for each in enumerate(plans)]):
                    lane.result()
            except BaseException:
                self._has_failed = True
                raise

    def _run(self, number, plan):
        self._lane.random = random.Random(f"{self.seed} {number}")
        self.random.shuffle(plan)
        for fault in plan:
            name = fault.__name__.replace("_", " ")
            self.sender.wanted.append("small")
            while not fault():
                self.missed[name] += 1
                assert self.missed[name] < MOST_MISSES * (self.landed[name] + 1), f"“{name}” never lands."
            self.landed[name] += 1
            print(f"{time.strftime('%X')} {sum(self.landed.copy().values())}: {name}", flush=True)

    def until(self, look, feeding=False):
        """With `feeding`, small files keep coming meanwhile."""
        deadline = time.monotonic() + PATIENCE
        while not (found := look()):
            assert self.sender.is_alive() and not self._has_failed
            assert time.monotonic() < deadline, "The work has stopped."
            if feeding and not self.sender.wanted and not self.rig.count(SMALL_WAITING):
                self.sender.wanted.append("small")
            time.sleep(1 if feeding else 0.03)
        return found

    def _mid_ingest(self):
        """A large upload in a living worker's hands, at a stage picked at random or else a later one."""
        stages = STAGES[self.random.choice([0, 1, 1, 2]) :]

        def look():
            for job in self.rig.large_in_hand():
                is_under_way = job.stage != STAGES[1] or job.cursor
                is_fair = self.aimed[job.pk] < MOST_ON_ONE_UPLOAD
                if job.stage in stages and is_under_way and is_fair and self.rig.signal(job.pid, 0):
                    self.aimed[job.pk] += 1
                    return job
            if "large" not in self.sender.wanted.copy() and not self.rig.count(LARGE_WAITING):
                self.sender.wanted.extend(["large", "small"])

        return self.until(look)

    def _was_cut_short(self, job):
        """Waits until the job is finished, or else has been let go or its lease has run out."""
        holding = f"core_job WHERE id = {job.pk} AND claim = '{job.claim}' AND due_at > {self.rig.now}"
        self.until(lambda: not self.rig.count(holding))
        return bool(self.rig.count(f"core_job WHERE id = {job.pk}"))

    def _next_answer(self, meanwhile=list):
        """The status of a request that begins from now on, or 0 if it gets no answer."""
        numbers = []

        def in_flight():
            meanwhile()
            numbers.append(len(self.sender.answers))

        self.sender.in_flight.append(in_flight)
        self.sender.wanted.append("small")
        self.until(lambda: numbers and len(self.sender.answers) > numbers[0])
        return self.sender.answers[numbers[0]]

    def kill_worker_mid_ingest(self):
        job = self._mid_ingest()
        landed = self.rig.signal(job.pid, signal.SIGKILL) and self._was_cut_short(job)
        self.stages[job.stage] += landed
        return landed

    def freeze_worker(self):
        """It wakes after its lease has run out, perhaps with another worker at its job."""
        job = self._mid_ingest()
        self.rig.signal(job.pid, signal.SIGSTOP)
        try:
            landed = self._was_cut_short(job)
            if self.rig.postgresql:  # on SQLite it may hold the one write lock, and then everyone waits
                self.until(lambda: not self.rig.count(f"core_job WHERE claim = '{job.claim}'"))
            time.sleep(self.random.uniform(0, LEASE_SECONDS))
        finally:
            self.rig.signal(job.pid, signal.SIGCONT)
        return landed

    def kill_worker_mid_mail(self):
        return self._kill_mid_send(self.rig.mail)

    def kill_worker_mid_webhook(self):
        return self._kill_mid_send(self.rig.webhook)

    def _kill_mid_send(self, receiver):
        """The first message that is cut short is lost. Of the rest, half arrive without the sender knowing."""
        receiver.hold_next(keep=receiver.released.is_set() and self.random.random() < 0.5)
        self.until(receiver.holding.is_set, feeding=True)
        senders = self.rig.processes("alerts worker")
        landed = [self.rig.signal(pid, signal.SIGKILL) for pid in senders]
        receiver.released.set()
        return any(landed)

    def kill_web(self):
        """Between a request and its answer. With `serve`, every worker goes too."""
        delay = self.random.uniform(0, 0.015)
        landed = self._next_answer(lambda: (time.sleep(delay), self.rig.web.kill())) != 202
        sent = len(self.sender.sent)
        self.rig.web.start()
        self.until(lambda: len(self.sender.sent) > sent, feeding=True)
        return landed

    def kill_scheduler(self):
        clocks = self.until(lambda: self.rig.processes("scheduler"))
        return self.rig.signal(clocks[0], signal.SIGKILL)

    def empty_broker(self):
        """Uploads are still acknowledged meanwhile, and nothing tells a worker of them."""
        self.rig.broker.stop()
        landed = self._next_answer() == 202
        self.rig.broker.start()
        return landed

    def stop_mail(self):
        refused = "alerts_delivery WHERE contact_id IS NULL AND sent_at IS NULL AND error <> ''"
        self.rig.mail.stop()
        before = self.rig.count(refused)
        self.until(lambda: self.rig.count(refused) > before, feeding=True)
        self.rig.mail.start()
        return True

    @contextmanager
    def _no_room(self, pids):
        """The system fails each write past the first bytes of a file, as it would on a full disk."""
        usual = resource.getrlimit(resource.RLIMIT_FSIZE)

        def limit(chosen, most):
            for pid in chosen:
                with suppress(ProcessLookupError):
                    resource.prlimit(pid, resource.RLIMIT_FSIZE, (most, usual[1]))

        limit(pids, 100)
        try:
            yield
        finally:
            for _ in range(2):  # a child that starts meanwhile inherits the limit
                limit(self.rig.processes(), usual[0])

    def fail_web_writes(self):
        with self._no_room([self.rig.web.process.pid]):
            return self._next_answer() != 202

    def fail_worker_writes(self):
        """On SQLite a worker writes the database. On PostgreSQL it only puts a file that grew together."""
        job = None if self.rig.postgresql else self._mid_ingest()
        put_off = "core_job WHERE task = 'upload' AND claim = '' AND interruptions > 0"
        self.until(lambda: job or not self.rig.count(put_off))
        workers = self.rig.processes(" worker")
        with self._no_room(workers):
            if job:
                return self._was_cut_short(job)
            sent = len(self.sender.sent)
            self.until(lambda: self.rig.count(put_off) or len(self.sender.sent) > sent + 15, feeding=True)
            return bool(self.rig.count(put_off))

    def lock_database(self):
        """SQLite has no connections to drop. Here another program holds it until every lease has run out."""
        job = self._mid_ingest()
        with closing(self.rig.connect()) as other:
            other.execute("BEGIN IMMEDIATE")
            return self._was_cut_short(job)

    def drop_connections(self):
        job = self._mid_ingest()
        others = "pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()"
        self.rig.ask(f"SELECT pg_terminate_backend(pid) FROM {others}")
        return self._was_cut_short(job)

    def crash_database(self):
        job = self._mid_ingest()
        self.rig.postgresql.stop()
        time.sleep(self.random.uniform(0, LEASE_SECONDS))
        self.rig.postgresql.start()
        return self._was_cut_short(job)
