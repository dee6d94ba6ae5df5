"""The map of a site with few instruments and with many: the page, and the plan that it draws."""

import copy
from collections.abc import Iterator
from functools import partial
from typing import Any

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from apps.accounts.models import User
from apps.alerts.models import Alert, Limit, LimitVersion
from apps.instruments.models import Channel, Instrument
from apps.readings.models import Tally
from benchmarks.scale import simulated
from benchmarks.scale.installation import EMAIL, Installation
from benchmarks.scale.timing import median_time

FEW, MANY, ONE_ALERT_IN = 50, 5000, 50


def measure(installation: Installation, share: float) -> Iterator[str]:
    session, counter = installation.signed_in(), Client(SERVER_NAME="127.0.0.1")
    counter.force_login(User.objects.get(email=EMAIL))
    for count in (FEW, round(MANY * share)):
        slug = f"map{count}"
        installation.load(installation.site(slug, 1), simulated.one_reading("PZ0", 120))
        _multiply(Instrument.objects.get(site__slug=slug), count - 1)
        installation.analyse()
        figures = []
        for what, path in (("page", f"/sites/{slug}/"), ("plan", f"/sites/{slug}/plan.json")):
            with CaptureQueriesContext(connection) as queries:
                assert counter.get(path).status_code == 200
            seconds = median_time(partial(session.get, installation.url + path))
            figures.append(f"{what} {seconds * 1000:.0f} ms, {len(queries)} queries")
        yield f"The map of {count:,} instruments: {'; '.join(figures)}"


def _multiply(model: Instrument, count: int) -> None:
    """Copies it with its channels, limit and latest reading, and now and then its alert."""

    def copies(row: Any, changes: list[dict[str, Any]]) -> list[Any]:
        made = [copy.copy(row) for _ in changes]
        for each, fields in zip(made, changes, strict=True):
            each.pk = None
            for name, value in fields.items():
                setattr(each, name, value)
        return list(type(row).objects.bulk_create(made, 500))

    assert model.longitude and model.latitude
    places = [
        {"longitude": model.longitude + at % 70 / 1e4, "latitude": model.latitude + at // 70 / 1e4}
        for at in range(count)
    ]
    instruments = copies(
        model, [{"code": f"P{at}", "key": f"p{at}"} | place for at, place in enumerate(places)]
    )
    main = model.channels.get(is_main=True)
    channels = copies(main, [{"instrument": each} for each in instruments])
    for other in Channel.objects.filter(instrument=model, is_main=False):
        copies(
            other,
            [{"instrument": each.instrument, "follows": other.follows_id and each} for each in channels],
        )
    copies(Tally.objects.get(channel=main), [{"channel": each} for each in channels])
    limits = copies(Limit.objects.get(channel=main), [{"channel": each} for each in channels])
    versions = copies(LimitVersion.objects.get(limit__channel=main), [{"limit": each} for each in limits])
    copies(
        Alert.objects.get(channel=main),
        [
            {
                "version": each,
                "limit": each.limit,
                "channel": each.limit.channel,
                "instrument": each.limit.channel.instrument,
            }
            for each in versions[::ONE_ALERT_IN]
        ],
    )
