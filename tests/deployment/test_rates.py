import os
import socket
import uuid

import pytest
from django.core.cache import cache
from django.db import connection

from apps.accounts.models import Token
from apps.core import rates
from tests.support import Person, table


def test_each_token_has_its_own_minute_and_polling_leaves_uploads_alone(quay, settings, clock):
    cache.clear()
    settings.API_RATE, settings.UPLOAD_RATE = 3, 1
    answers = [quay.api.get(quay.root) for _ in range(4)]
    assert [each.status_code for each in answers] == [200, 200, 200, 429] and answers[3][
        "Retry-After"
    ] == "50"
    assert Person(quay.user).api.get(quay.root).status_code == 200
    reading = [{"channel": "PZ1", "time": "2026-07-01T00:00Z", "value": 1}]
    assert [quay.api.post(quay.root + "readings/", reading).status_code for _ in range(2)] == [202, 429]
    clock.shift(50)
    assert quay.api.get(quay.root).status_code == 200


def test_a_key_is_limited_and_nothing_refused_is_half_kept(quay, settings, client):
    settings.UPLOAD_RATE = 1
    source = quay.post("sources/", slug="mast", name="Mast")["id"]
    headers = {"Authorization": f"Bearer {quay.post(f'sources/{source}/key/')['key']}"}
    first, second = (client.post("/in", table([n]), "text/csv", headers=headers) for n in (1, 2))
    assert (first.status_code, second.status_code, second["Retry-After"]) == (202, 429, "50")
    assert quay.site.uploads.count() == 1


def test_the_defaults_leave_room_for_fifty_uploads_a_second_each_polled_five_times(settings):
    assert not any(rates.wait_for("upload", "one", settings.UPLOAD_RATE) for _ in range(50 * 60))
    assert not any(rates.wait_for("api", "one", settings.API_RATE) for _ in range(5 * 50 * 60))
    assert not rates.wait_for("api", "one", 0)


def test_a_request_writes_nothing_but_its_token_s_last_use_once_a_minute(quay, clock):
    clock.shift(120)
    verbs = []  # Django's own log has no text for a prepared statement
    with connection.execute_wrapper(lambda run, sql, *rest: verbs.append(sql.split()[0]) or run(sql, *rest)):
        for _ in range(3):
            quay.api.get(quay.root)
    assert [verb for verb in verbs if verb != "SELECT"] == ["UPDATE"]
    token = Token.objects.get()
    assert (token.used_at - token.created_at).total_seconds() == 120
    assert "12:02" in quay.pages.get("/account/").text


def test_uploads_are_taken_while_redis_is_away(quay, settings, caplog):
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        settings.HAS_REDIS, settings.BROKER_URL = True, f"redis://127.0.0.1:{refusing.getsockname()[1]}/0"
        assert quay.upload(table([1]))["status"] == "done"
        assert [rates.wait_for("api", "one", 1) for _ in range(2)] == [0, 50]
    assert caplog.text.count("until Redis answers") == 1


def test_with_redis_the_count_is_not_this_process_s_own(settings):
    if not (url := os.environ.get("AUSCULTA_TEST_BROKER_URL")):
        pytest.skip("It needs Redis.")
    settings.HAS_REDIS, settings.BROKER_URL, who = True, url, uuid.uuid4()
    assert rates.wait_for("api", who, 1) == 0
    cache.clear()
    assert rates.wait_for("api", who, 1) == 50
