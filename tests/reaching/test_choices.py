from concurrent.futures import Future
from unittest import mock

from tests.reaching.support import channel, own, words
from tests.support import table

SQUARE = [[[530100, 180400], [530150, 180400], [530150, 180450], [530100, 180450], [530100, 180400]]]


def test_zones_and_levels_decide_who_is_told_and_a_gap_goes_to_the_manager(clock, quay, smtp):
    zone = quay.post(
        "structures/", name="North", kind="zone", geometry={"type": "Polygon", "coordinates": SQUARE}
    )
    wall = quay.post(
        "structures/", name="Wall", kind="wall", geometry={"type": "LineString", "coordinates": SQUARE[0]}
    )
    quay.instrument("PZ2", x=530500, structure=wall["id"])
    own(quay.member("viewer"), "choices/", site="quay", zones=[zone["id"]])
    own(quay.member("engineer"), "choices/", site="quay", zones=[wall["id"]], levels=["red"])
    own(quay, "choices/switch/", site="quay", gets_alerts=False)
    quay.limit()
    quay.limit("PZ2")
    quay.upload(table([85]))
    assert smtp.told() == ["viewer2"]
    quay.upload(table([85], "PZ2"))
    [message] = smtp.take()
    assert message["To"] == "manager@quay.example" and "Nobody's choices cover" in words(message)
    quay.upload(table({1: 110}, "PZ2"))
    assert smtp.told() == ["engineer2"]
    gaps = [(part["instruments"], part["gaps"]) for part in quay.get("cover/")["parts"]]
    assert gaps == [(["PZ1"], []), (["PZ2"], ["amber", "unknown"])]
    assert "There are gaps" in quay.pages.get(f"{quay.home}messages/").text


def test_one_upload_is_one_message_on_each_channel_and_e_mail_stays(quay, smtp, web):
    contact = channel(quay, "webhook", f"http://{web.host}/")
    own(quay, "choices/", site="quay", contact=contact["id"], levels=["red"])
    quay.instrument("PZ2")
    quay.limit()
    quay.limit("PZ2")
    quay.upload(table(["85,110"], "PZ1,PZ2"))
    [request] = web.requests
    assert [alert["instrument"] for alert in request.json["alerts"]] == ["PZ2", "PZ1"]
    assert smtp.told() == ["manager"]


def test_quiet_hours_hold_amber_until_they_end_and_never_red(clock, quay, smtp):
    own(quay, "quiet-hours/", "put", start="22:00", end="07:00", timezone="Europe/London")
    for code in ("PZ2", "PZ3"):
        quay.instrument(code)
    for code in ("PZ1", "PZ2", "PZ3"):
        quay.limit(code)
        quay.upload(table([85], code))
    assert smtp.told() == [] and quay.get("deliveries/")["results"][0]["status"] == "held"
    quay.upload(table({1: 110}))
    assert smtp.take()[0]["Subject"].startswith("[RED]")
    quay.post(f"alerts/{quay.alerts()[0]['id']}/acknowledge/")
    clock(359)
    assert smtp.told() == []
    clock(360)
    [morning] = map(words, smtp.take())
    assert all(each in morning for each in ("quiet hours", "PZ2", "PZ3")) and "PZ1" not in morning


def test_turning_quiet_hours_off_sends_what_they_held(clock, quay, smtp):
    quay.pages.post("/messages/", {"start": "00:30", "end": "06:00", "timezone": "Europe/London"})
    quay.limit()
    quay.upload(table([85]))
    assert smtp.told() == []
    quay.pages.post("/messages/", {"never": ""})
    clock(1)
    assert smtp.told() == ["manager"]


def test_mail_has_the_chart_and_goes_without_it_if_drawing_fails(quay, smtp, settings, monkeypatch):
    settings.MAIL_CHARTS = 3
    monkeypatch.setattr("apps.alerts.reaching.pictures.PATIENCE_SECONDS", 120)
    quay.limit()
    quay.upload(table([50, 85]))
    [message] = smtp.take()
    [image] = [part for part in message.walk() if part.get_content_type() == "image/png"]
    assert f"cid:{image['Content-ID'].strip('<>')}" in message.get_body(["html"]).get_content()
    with mock.patch("apps.alerts.trend_picture.trend_picture", side_effect=RuntimeError):
        quay.upload(table({2: 110}))
    assert "cid:" not in smtp.take()[0].get_body(["html"]).get_content()


def test_in_a_burst_mail_goes_without_its_chart_rather_than_wait(quay, smtp, settings, monkeypatch):
    settings.MAIL_CHARTS = 3
    monkeypatch.setattr("apps.alerts.reaching.pictures.PATIENCE_SECONDS", 120)
    monkeypatch.setattr("apps.alerts.reaching.pictures._in_hand", {Future(), Future()})
    quay.limit()
    quay.upload(table([51, 86]))
    [message] = smtp.take()
    assert "PZ1" in message["Subject"]
    assert "cid:" not in message.get_body(["html"]).get_content()


def test_nobody_can_see_or_use_another_persons_channels_or_choices(quay, web):
    contact = channel(quay, "webhook", f"http://{web.host}/")["id"]
    choice, other = own(quay, "choices/", "get")["results"][0]["id"], quay.member("manager")
    assert own(other, "contacts/", "get")["results"] == []
    assert "contact" in own(other, "choices/", expect=400, site="quay", contact=contact)
    own(other, f"contacts/{contact}/test/", expect=404)
    own(other, f"choices/{choice}/", "delete", expect=404)
    mine = quay.user.memberships.get().pk
    for path in (f"channels/{contact}/", f"choices/{choice}/", f"memberships/{mine}/choose/"):
        assert (
            quay.pages.get(f"/messages/{path}").status_code,
            other.pages.post(f"/messages/{path}").status_code,
        ) == (200, 404)


def test_a_demo_site_sends_nothing_outward(quay, smtp, web):
    channel(quay, "webhook", f"http://{web.host}/")
    quay.upload(table([50]))
    quay.site.uploads.update(via="demo")
    type(quay.site).objects.update(simulated=True)
    quay.limit()
    quay.upload(table({1: 110}))
    assert (smtp.told(), web.requests) == ([], [])
    assert [each["status"] for each in quay.get("deliveries/")["results"]] == ["kept", "kept"]
