"""An alert's chart as a PNG. A picture that fails or is slow is left out: it never stops a message."""

import json
import logging
import time
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import timedelta
from functools import lru_cache
from typing import Any

from apps.alerts import trends
from apps.alerts.models import Alert, LimitKind
from apps.core.times import EARLIEST, LATEST, to_ms
from apps.readings.selection import Selection

WIDE, NARROW = (4.8, 2.3), (3.9, 2.5)  # inches
PATIENCE_SECONDS = 5.0
MOST_IN_HAND = 2  # in a burst, messages go without their charts rather than queue for them
LEAD = timedelta(days=14)

log = logging.getLogger(__name__)
_artist = ThreadPoolExecutor(1, "pictures")  # Matplotlib is not safe in several threads
_in_hand: set[Future[bytes]] = set()


class _Busy(Exception):
    pass


def pictures_of(
    alerts: Iterable[Alert], size: tuple[float, float] = WIDE, patience: float | None = None
) -> dict[int, bytes]:
    """Only a caller that gives its `patience` waits behind other charts."""
    deadline = time.monotonic() + (patience or PATIENCE_SECONDS)
    found = {}
    for alert in alerts:
        if alert.channel is None:
            continue
        try:
            drawing = _drawing(json.dumps(_trend(alert)), size, patience is not None)
            found[alert.pk] = drawing.result(max(deadline - time.monotonic(), 0))
        except _Busy:
            log.info("Other charts are being drawn, so that of alert %s was left out.", alert.pk)
        except TimeoutError:
            log.warning("The chart of alert %s took too long, and was left out.", alert.pk)
        except Exception:
            _drawing.cache_clear()
            log.exception("The chart of alert %s could not be drawn.", alert.pk)
    return found


def _trend(alert: Alert) -> dict[str, Any]:
    assert alert.channel
    rate = alert.limit if alert.limit and alert.limit.kind == LimitKind.RATE else None
    if alert.cleared_at:
        span = Selection([alert.channel], to_ms(alert.opened_at - LEAD), to_ms(alert.cleared_at + LEAD / 14))
        return trends.trend(alert.site, span, None, rate)
    days = (LEAD + max((alert.peak_at or alert.opened_at) - alert.opened_at, timedelta())) / timedelta(days=1)
    return trends.trend(alert.site, Selection([alert.channel], EARLIEST, LATEST), days, rate)


@lru_cache(maxsize=16)
def _drawing(trend: str, size: tuple[float, float], may_queue: bool) -> Future[bytes]:
    """Drawn once for all who are told."""
    if len(_in_hand) >= MOST_IN_HAND and not may_queue:
        raise _Busy
    _in_hand.add(drawing := _artist.submit(_draw, trend, size))
    drawing.add_done_callback(_in_hand.discard)
    return drawing


def _draw(trend: str, size: tuple[float, float]) -> bytes:
    from apps.alerts.trend_picture import trend_picture

    return trend_picture(json.loads(trend), size=size)
