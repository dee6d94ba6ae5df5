"""Schemathesis on every operation of the API, in a furnished site: no 500, no hang, and answers as the schema says."""

import json
import random
import re
import signal
import socket
import traceback
from collections import Counter
from contextlib import contextmanager
from itertools import product

import hypothesis
import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection, connections
from drf_spectacular.validation import validate_schema
from schemathesis import GenerationMode
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi import checks

from apps.accounts import users
from apps.core import jobs
from apps.core.models import Job
from tests.api.examples import EXAMPLES, furnish_more
from tests.api.varying import Varier
from tests.sites.furnishing import furnish
from tests.sites.test_every_route import undone

CHECKS = [checks.status_code_conformance, checks.content_type_conformance, checks.response_schema_conformance]
SAMPLED = 20  # the operations that get generated requests in a short run
MOST_CPU_SECONDS = 30  # for one request; the clock on the wall would depend on what else the machine does


class Hang(BaseException):
    pass


@contextmanager
def bounded():
    def stop(*_):
        raise Hang

    usual = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, MOST_CPU_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, usual)


@pytest.fixture
def offline(db, monkeypatch):
    """Generated text may be an address. Once the database is connected, no name is looked up and no socket used."""

    def refuse(*_, **__):
        raise socket.gaierror("The tests are offline.")

    connection.ensure_connection()
    for name in ("getaddrinfo", "gethostbyname", "gethostbyname_ex", "gethostbyaddr", "getnameinfo"):
        monkeypatch.setattr(socket, name, refuse)
    for name in ("connect", "connect_ex", "sendto", "sendmsg"):
        monkeypatch.setattr(socket.socket, name, refuse)


@pytest.fixture
def application(settings, monkeypatch):
    """It raises what would be a 500, and keeps the connection that holds the test's transaction."""
    settings.DEBUG_PROPAGATE_EXCEPTIONS = True
    # Disconnecting the signals would not last: Django's test client connects them again.
    monkeypatch.setattr(connections["default"], "close_if_unusable_or_obsolete", lambda: None)
    return WSGIHandler()


class Run:
    def __init__(self, project, application, seed):
        self.project, self.seed, self.varier = project, seed, Varier(random.Random(seed))
        self.headers = {"Authorization": f"Bearer {users.create_token(project.user, 'generated')}"}
        self.statuses, self.succeeded, self.faults, self._places = Counter(), set(), {}, {}
        self.answering = {}  # for each operation, a place that accepted it
        self.schema = schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", application)
        self.operations = [each.ok() for each in self.schema.get_all_operations()]
        self._furnish()

    def _furnish(self):
        """What the furnishing sends is known to be accepted."""
        usual = self.project.call

        def call(method, path, body=None, *more, **options):
            operation = self.schema.find_operation_by_path(
                method.upper(), self.project.root + path.split("?")[0]
            )
            if operation and body and not options:
                plain = json.loads(json.dumps(body, default=str))
                self.varier.accepted[operation.label].append(plain)
                self.varier.learn(plain)
            return usual(method, path, body, *more, **options)

        self.project.call = call
        values = furnish(self.project)
        values["code"] += furnish_more(self.project)
        values["pk"] = sorted({*values["pk"], *self.project.site.structures.values_list("pk", flat=True)})
        self.values = values | {"id": values["pk"], "name": values["name"] + values["method"]}
        self.project.call = usual

    def places(self, operation):
        """The values of its path's parameters at which there is something."""
        stem = operation.path.rpartition("}")[0]
        if stem not in self._places:
            names = re.findall(r"{(\w+)", stem)
            tried = [
                dict(zip(names, each, strict=True))
                for each in product(*(map(str, self.values[n]) for n in names))
            ]
            found = [each for each in tried if len(tried) == 1 or self._is_there(operation, each)]
            self._places[stem] = found or tried[:1]
        return self._places[stem]

    def _is_there(self, operation, parameters):
        with undone():
            ask = getattr(self.project.api, operation.method.lower())
            return ask(operation.path.format(**parameters)).status_code != 404

    def generate(self, operation, mode, count):
        cases, place = [], self.places(operation)[0]

        @hypothesis.seed(f"{self.seed} {operation.label}")
        @hypothesis.settings(max_examples=count, phases=[hypothesis.Phase.generate], derandomize=False)
        @hypothesis.given(operation.as_strategy(mode, path_parameters=place))
        def collect(case):
            cases.append(case)

        try:
            collect()
        except (hypothesis.errors.Unsatisfiable, schemathesis.core.control.SkipTest):
            assert mode == GenerationMode.NEGATIVE  # it takes nothing that could be wrong
        return cases

    def try_plainly(self, operation):
        """With a body that is known to be good, or with none, at each place until one accepts it."""
        label = operation.label
        body = EXAMPLES.get(label) or next(iter(self.varier.accepted[label]), None)
        form = "multipart/form-data" if body and "file" in body else "application/json"
        for place in self.places(operation):
            case = operation.Case(body=body, media_type=form) if body else operation.Case()
            status, words = self.send(case, place)
            if status < 300:
                self.answering[label] = place
                return
        if label in EXAMPLES:
            self.faults[label] = f"{label} refuses its example: {words}"

    def try_generated(self, operation, count):
        for case in self.generate(operation, GenerationMode.POSITIVE, count):
            part = "body" if case.media_type else "query"
            generated = getattr(case, part)
            self.send(case)
            if generated:
                setattr(case, part, generated := self.varier.realistic(generated))
                self.send(case)
            if any(each.media_type == "application/json" for each in operation.body):
                part, case.media_type = "body", "application/json"
            for _ in range(4 if generated or self.varier.accepted[operation.label] else 0):
                setattr(case, part, self.varier.awkward(operation.label, generated))
                self.send(case)
        for case in self.generate(operation, GenerationMode.NEGATIVE, count):
            self.send(case)

    def send(self, case, place=None):
        operation = case.operation
        anywhere = self.varier.random.choice(self.places(operation))
        place = place or self.varier.random.choice(
            [anywhere, *[self.answering.get(operation.label, anywhere)] * 2]
        )
        case.path_parameters = place
        try:
            with undone(), bounded():
                response = case.call(headers=self.headers)
                self.statuses[response.status_code] += 1
                assert response.status_code < 500, response.text
                if response.status_code < 300:
                    self._follow_up(case, response)
            case.validate_response(response, checks=CHECKS)
            return response.status_code, response.content[:300]
        except FailureGroup as group:
            for failure in group.exceptions:
                self._note(case, f"{failure.title}: {failure.message[:300]}", failure.message[:60])
        except (Exception, Hang) as error:
            frames = [
                frame for frame in traceback.extract_tb(error.__traceback__) if "/apps/" in frame.filename
            ]
            if frames or isinstance(error, AssertionError):
                where = " < ".join(f"{f.filename.split('/apps/')[1]}:{f.lineno}" for f in frames[:-4:-1])
                self._note(case, f"{error!r:.300} at {where}", where)
            elif isinstance(error, UnicodeError | TypeError | AttributeError | ValueError):
                self.statuses["unsendable"] += 1  # half a surrogate pair has no place in a form
            else:
                raise
        return 500, ""

    def _follow_up(self, case, response):
        """What was accepted must also be something that can be saved, worked on and shown."""
        label = case.operation.label
        self.succeeded.add(label)
        if (sent := case.body if case.media_type else case.query) and isinstance(sent, dict):
            self.varier.accepted[label].append(sent)
        if case.method != "GET":
            connection.check_constraints()
            jobs.work("ingest")
            assert not Job.objects.filter(attempts__gt=0).exists(), "A job failed on it."
            collection = re.match(r"/api/v1/(sites/\w+/)?[\w-]*/?", case.formatted_path)[0]
            assert self.project.api.get(collection).status_code < 500
        elif not case.query and "json" in response.headers["content-type"][0] and "/methods/" not in label:
            self.varier.learn(response.json())

    def _note(self, case, words, kind):
        sent = f"{case.formatted_path}?{case.query or ''} {case.media_type or ''} {case.body!r:.400}"
        self.faults.setdefault((case.operation.label, kind), f"{case.operation.label}: {words}\n    {sent}")


def test_no_request_breaks_the_api_or_is_answered_otherwise_than_its_schema_says(
    offline, quay, application, request
):
    run = Run(quay, application, request.config.getoption("--fault-seed"))
    validate_schema(run.schema.raw_schema)
    for operation in sorted(run.operations, key=lambda each: each.method.upper() != "GET"):
        run.try_plainly(operation)
    count, chosen = (
        request.config.getoption("--api-examples"),
        [op for op in run.operations if op.body or op.query],
    )
    for operation in chosen if count else random.Random(run.seed).sample(chosen, SAMPLED):
        run.try_generated(operation, count or 2)
    print(
        f"{len(run.operations)} operations, {len(run.succeeded)} of which accepted a request: {run.statuses}"
    )
    if run.faults:
        pytest.fail("\n".join(run.faults.values()).encode(errors="backslashreplace").decode(), pytrace=False)
    assert len(run.succeeded) > 0.75 * len(run.operations)
