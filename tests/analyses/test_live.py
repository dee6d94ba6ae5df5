import math
from datetime import timedelta

import pytest
import time_machine
from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.analyses.engines import calculate
from apps.analyses.live import following
from apps.core import jobs
from apps.instruments import calibrations
from apps.workflows.watching import watch
from tests.analyses.support import RATIO, run
from tests.support import drain, hour, open_kinds, table


def go_live(project, inputs=RATIO, method="pore-pressure-ratio", bindings=None, **more):
    bound = [
        {"input": path, "channel": channel}
        for path, channel in (bindings or {"pore_pressure": "PZ1"}).items()
    ]
    return project.post("live-analyses/", run=run(project, method, inputs)["id"], bindings=bound, **more)[
        "id"
    ]


def open_on(project, code="LA1"):
    return [
        each["kind"] for each in project.alerts() if each["instrument"] == code and not each["cleared_at"]
    ]


def test_each_reading_gives_a_result_and_a_breach_that_recovers_is_an_alert(quay, mailoutbox):
    quay.upload(table([40]))
    go_live(quay, action="Stop filling.")
    assert (quay.values("LA1"), quay.state("LA1")) == ([0.2], "ok")
    quay.upload(table([60, 120, 70], first=1))
    assert quay.values("LA1") == pytest.approx([0.2, 0.3, 0.6, 0.35])
    assert quay.episodes() == [(hour(2), hour(3), "red")]
    assert "[RED]" in mailoutbox[0].subject and "Stop filling." in mailoutbox[0].body


def test_the_past_is_filled_in_without_alerts_and_the_present_is_judged(quay):
    quay.upload(table([150, 40, 95]))
    go_live(quay)
    assert len(quay.values("LA1")) == 3
    assert quay.episodes() == [(hour(2), None, "amber")]


def test_results_are_expected_as_often_as_their_inputs(quay):
    quay.site.instruments.filter(code="PZ1").update(interval_hours=168)
    quay.upload(table([40]))
    go_live(quay)
    assert quay.get("instruments/LA1/")["interval_hours"] == 168
    quay.patch("instruments/PZ1/", interval_hours=6)
    assert quay.get("instruments/LA1/")["interval_hours"] == 6


def test_an_impossible_input_gives_unknown_and_never_the_last_good_value(quay):
    quay.upload(table([40]))
    live = go_live(quay)
    quay.upload(table({1: 99999}))
    now = quay.get(f"live-analyses/{live}/")
    assert now["result"] is None and "PZ1" in now["fault"]
    assert (quay.state("LA1"), open_on(quay)) == ("unknown", ["calculation"])
    for page in (f"analyses/live/{live}/", "instruments/LA1/", "analyses/"):
        assert "Not known" in quay.pages.get(quay.home + page).text
    quay.upload(table({2: 50}))
    assert (quay.state("LA1"), open_on(quay), quay.values("LA1")) == ("ok", [], [0.2, 0.25])


def test_a_silent_input_gives_unknown_even_with_no_worker(quay):
    quay.upload(table([40]))
    go_live(quay)
    with time_machine.travel(timezone.now() + timedelta(hours=25)):
        assert quay.state("LA1") == "unknown"
        watch()
        assert open_on(quay) == ["silence"]
        quay.upload(table({25: 50}))
        watch()
        assert (quay.state("LA1"), open_kinds(quay)) == ("ok", [])


def test_one_input_left_behind_by_another_gives_unknown(quay):
    quay.instrument("SP1", "settlement_point")
    quay.post("channels/", instrument="SP1", name="fill_height", unit="m")
    quay.upload(table([10], "SP1.fill_height [m]"))
    quay.upload(table([40]))
    go_live(quay, bindings={"pore_pressure": "PZ1", "fill_height": "SP1.fill_height"})
    quay.upload(table({20: 50, 30: 60}))
    assert (quay.values("LA1"), quay.state("LA1")) == ([0.2, 0.25], "unknown")
    quay.upload(table({29: 12}, "SP1.fill_height [m]"))
    assert (quay.values("LA1")[-1], quay.state("LA1")) == (0.25, "ok")


def test_a_stopped_live_worker_cannot_leave_it_green(quay):
    quay.upload(table([40]))
    go_live(quay)
    quay.api.post(f"{quay.root}readings/", {"readings": [{"channel": "PZ1", "time": hour(1), "value": 150}]})
    jobs.work("ingest")
    with time_machine.travel(timezone.now() + timedelta(minutes=11)):
        assert quay.state("LA1") == "unknown"


def test_an_excluded_reading_takes_its_result_and_its_alert_with_it(quay):
    quay.upload(table([40]))
    go_live(quay)
    quay.upload(table([150, 50], first=1))
    quay.post("exclusions/", channel="PZ1", start=hour(1), end=hour(1), reason="Being flushed")
    assert (quay.values("LA1"), quay.episodes()) == ([0.2, 0.25], [])


def test_a_batch_too_long_to_work_out_whole_keeps_its_peak(quay, monkeypatch):
    monkeypatch.setitem(following.MOST, False, 30)
    monkeypatch.setitem(following.AT_ONCE, False, 7)
    quay.upload(table([40]))
    go_live(quay)
    quay.upload(table([130 if at == 217 else 50 + math.sin(at) for at in range(1, 600)], first=1))
    values = quay.values("LA1")
    assert len(values) < 40 and max(values) == 0.65
    assert [(opened, level) for opened, _, level in quay.episodes()] == [(hour(217), "red")]


def test_a_failure_that_has_passed_is_still_told(quay):
    quay.instrument("LC1", "anchor_load_cell")
    quay.upload(table([500], "LC1 [kN]"))
    anchor = {"working_load": 500, "yield_load": 1400, "proof_load": 1200}
    go_live(quay, anchor, "anchor-safety", {"working_load": "LC1"})
    quay.upload(table([-400, 500], "LC1 [kN]", first=1))
    (alert,) = quay.alerts("calculation")
    assert alert["cleared_at"] and "out of range" in alert["explanation"]


def test_another_run_holds_from_now_on_and_leaves_the_past_alone(quay):
    quay.upload(table([40, 50]))
    live = go_live(quay)
    higher = run(quay, "pore-pressure-ratio", RATIO | {"fill_height": 20})
    bindings = [{"input": "pore_pressure", "channel": "PZ1"}]
    quay.call("put", f"live-analyses/{live}/", {"run": higher["id"], "bindings": bindings})
    quay.upload(table({0: 44, 2: 80}))
    assert quay.values("LA1") == pytest.approx([0.22, 0.125, 0.2])
    assert len(quay.get("limits/")["results"]) == 1


def test_a_formula_of_a_failed_analysis_is_unknown_too_and_cannot_feed_it(quay):
    quay.upload(table([40]))
    go_live(quay)
    quay.instrument("F1", "generic", unit="kPa")
    calibrations.calibrate(quay.channel("F1"), "formula", {"expression": "2 * LA1.excess_pore_pressure"})
    drain()
    assert quay.values("F1") == [80]
    with pytest.raises(ValidationError, match="its own result"):
        calibrations.calibrate(quay.channel("PZ1"), "formula", {"expression": "F1.value"})
    quay.upload(table({1: 99999}))
    assert quay.state("F1") == "unknown"


def test_a_retired_input_is_a_fault_and_a_stopped_analysis_is_quiet(quay):
    quay.upload(table([40]))
    go_live(quay)
    quay.post("instruments/PZ1/retire/", reason="Dug out")
    assert open_on(quay) == ["calculation"]
    quay.post("instruments/LA1/retire/", reason="Finished")
    assert (open_on(quay), quay.state("LA1")) == ([], "retired")


def test_a_forecast_follows_the_whole_record_and_is_drawn_on_its_chart(quay):
    quay.instrument("SP1", "settlement_point", interval_hours=400)
    settled = {24 * (day - 200): 600 * (1 - math.exp(-day / 80)) for day in range(0, 170, 14)}
    quay.upload(table(settled, "SP1 [mm]"))
    made = run(quay, "settlement-forecast", {}, instrument="SP1", fill=True)
    quay.post("live-analyses/", run=made["id"], past_days=0)
    quay.upload(table({24 * -18: 600 * (1 - math.exp(-182 / 80))}, "SP1 [mm]"))
    days = list(range(0, 183, 14))
    record = {"times": days, "settlements": [0.6 * (1 - math.exp(-day / 80)) for day in days]}
    remaining = calculate("settlement-forecast", record).outputs["remaining_settlement"]
    assert quay.values("LA1.remaining_settlement")[-1] == pytest.approx(1000 * remaining, rel=1e-4)
    assert quay.channel("SP1").predictions.get().is_forecast


def test_a_level_is_not_taken_for_a_height(quay):
    quay.upload(table([40]))
    dam = {"height": 22, "crest_width": 4, "base_width": 14, "unit_weight": 22, "water_height": 21}
    made, bound = run(quay, "dam-uplift", dam), {"input": "water_height", "channel": "PZ1.water_level"}
    assert "less" in quay.post("live-analyses/", 400, run=made["id"], bindings=[bound])["water_height"][0]
    quay.post("live-analyses/", run=made["id"], bindings=[bound | {"less": -4.5 + 40 / 9.80665 - 21}])
    assert quay.values("LA1") == pytest.approx([made["result"]["outputs"]["overturning_safety"]])
