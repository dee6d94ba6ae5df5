import csv
import io
from datetime import timedelta

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from apps.core.times import HOUR, to_ms
from apps.readings import quality, summaries
from apps.readings.models import Block
from tests.support import START, hour, table

T0 = to_ms(START)


def trend(project, query=""):
    return project.pages.get(f"{project.home}charts/trend.json?channel=PZ1{query}").json()


def download(project, form, query="channel=PZ1"):
    return b"".join(project.pages.get(f"{project.home}charts/readings.{form}?{query}").streaming_content)


def every_minute(values, first=0):
    return "time,PZ1\n" + "".join(
        f"{START + timedelta(minutes=first + at):%Y-%m-%dT%H:%MZ},{v}\n" for at, v in enumerate(values)
    )


@pytest.mark.parametrize("fine_blocks", [600, 0])
def test_a_long_record_is_thinned_and_keeps_a_one_reading_peak_and_its_gap(quay, monkeypatch, fine_blocks):
    monkeypatch.setattr(summaries, "FINE_BLOCKS", fine_blocks)
    values = np.random.default_rng(1).normal(50, 1, 30_000).round(2)
    values[[12_345, 20_001, 25_000]] = 99, 1, -9999
    quay.upload(every_minute(values[15_000:], first=16_000))
    quay.upload(every_minute(values[:15_000]))
    assert Block.objects.count() > 10
    [series] = trend(quay)["series"]
    drawn = [value for value in series["values"] if value is not None]
    assert (max(drawn), min(drawn)) == (99, 1) and len(drawn) < 5000
    assert series["values"].count(None) == 1
    assert series["times"][series["values"].index(None)] == T0 + 14_999 * 60_000 + 1
    assert series["times"] == sorted(series["times"])

    [zoomed] = trend(quay, f"&start={T0 + 12_000 * 60_000}&end={T0 + 12_999 * 60_000}")["series"]
    assert zoomed["values"] == values[12_000:13_000].tolist()

    quay.post("exclusions/", channel="PZ1", start=hour(205), end=hour(206), reason="Knocked")
    assert max(value for value in trend(quay)["series"][0]["values"] if value is not None) < 60


def test_bands_follow_the_versions_of_a_limit_and_a_change_is_drawn_from_its_baseline(quay):
    limit = quay.limit(kind="change", amber=10)
    quay.upload(table([50, 51]))
    quay.patch(f"limits/{limit['id']}/", amber=20)
    quay.upload(table({2: 52}))
    bands = trend(quay)["series"][0]["bands"]
    assert [(band["start"], band["end"], band["amber"]) for band in bands] == [
        (None, T0 + HOUR, 60),
        (T0 + HOUR, None, 70),
    ]


def test_the_chart_is_told_when_the_clocks_change(quay):
    quay.upload(table({0: 1, 24 * 130: 2}))
    assert [offset[1:] for offset in trend(quay)["offsets"]] == [[HOUR, "BST"], [0, "GMT"]]
    assert trend(quay)["offsets"][1][0] == to_ms(START.replace(month=10, day=25, hour=1))


def test_a_spike_is_flagged_and_still_judged(quay):
    quay.limit()
    quay.upload(table([50.1, 50.3, 50.0, 50.2, 50.1, 110, 50.2, 50.4, 50.1, 50.3]))
    assert [reading["quality"] for reading in quay.readings()] == ["good"] * 5 + ["spike"] + ["good"] * 4
    assert quay.episodes() == [(hour(5), hour(6), "red")]


def test_noise_and_steps_are_not_spikes():
    noise = np.random.default_rng(2).normal(0, 1, 20_000)
    assert quality.spikes(noise + np.repeat([0, 500], 10_000)).sum() <= 2
    assert not quality.spikes(np.round(20 + noise * 0.02, 1)).any()


def test_a_day_of_one_value_is_a_flat_line(quay):
    quay.upload(table([1, *[5] * 25, 2]))
    assert [reading["quality"] for reading in quay.readings()] == ["good", *["flat"] * 25, "good"]


def test_readings_come_in_pages_that_join_up(quay):
    quay.upload(table(range(5)))
    page = quay.get("channels/PZ1.pore_pressure/readings/?limit=3")
    rest = quay.api.get(page["next"]).json()
    assert [reading["value"] for reading in page["results"] + rest["results"]] == [0, 1, 2, 3, 4]
    assert rest["next"] is None


def test_a_download_has_units_and_zones_and_can_be_uploaded_again(quay):
    quay.instrument("PZ2")
    quay.upload(table(["1.5,", "2,3"], "PZ1,PZ2"))
    content = download(quay, "csv", "channel=PZ1&channel=PZ2")
    assert list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))[:2] == [
        [
            "Time",
            "PZ1.pore_pressure [kPa]",
            "PZ1.pore_pressure quality",
            "PZ2.pore_pressure [kPa]",
            "PZ2.pore_pressure quality",
        ],
        ["2026-07-01T01:00:00+01:00", "1.5", "good", "", ""],
    ]
    assert [(column["new"], column["known"]) for column in quay.upload(content)["columns"]] == [
        (0, 2),
        (0, 1),
    ]


def test_a_workbook_has_real_dates_and_numbers(quay):
    quay.upload(table([1.5]))
    rows = (
        CalamineWorkbook.from_filelike(io.BytesIO(download(quay, "xlsx"))).get_sheet_by_index(0).to_python()
    )
    assert rows[0][0] == "Time (Europe/London)"
    assert rows[1] == [START.replace(hour=1, tzinfo=None), 1.5, "good"]


def test_a_point_leads_to_its_file(quay):
    upload = quay.upload(table(range(300)), "july.csv")
    page = quay.pages.get(f"{trend(quay)['series'][0]['readings_url']}&at={T0 + 7 * HOUR}").content.decode()
    row = page.partition('class="chosen"')[2].partition("</tr>")[0]
    assert (
        "1 Jul 2026, 08:00:00 BST" in row
        and f'uploads/{upload["id"]}/"><span class="wide-only">july.csv' in row
    )


def test_the_table_goes_back_to_a_day_and_lines_its_decimals_up(quay):
    quay.upload(table({0: 51.125, 1: 52, 60: 53.5}))

    def cells(query):
        page = quay.pages.get(f"{quay.home}charts/table/?channel=PZ1{query}")
        return [(row["cells"][0]["value"], row["cells"][0]["pad"]) for row in page.context["rows"]]

    assert cells("") == cells("&date=9999-12-31") == [(53.5, "25"), (52, ".125"), (51.125, "")]
    assert cells(f"&date={START + timedelta(days=1):%Y-%m-%d}") == [(52, ".125"), (51.125, "")]


def test_only_the_views_that_the_site_can_draw_are_offered(quay):
    def offered():
        return quay.pages.get(f"{quay.home}charts/").context["views"]

    assert offered() == []
    quay.instrument("SP1", "settlement_point")
    assert offered() == ["settlement"]
