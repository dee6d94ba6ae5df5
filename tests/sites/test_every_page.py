"""Opens every page there is in a browser. As with the routes, a new one is found without being listed."""

import os
import threading
from contextlib import suppress
from itertools import product
from pathlib import Path
from socketserver import ThreadingMixIn
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer, make_server

import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, connections
from django.urls import NoReverseMatch, reverse

from apps.alerts.reaching import links
from apps.sites import members
from tests.live.conftest import page  # noqa: F401
from tests.sites.furnishing import furnish
from tests.sites.test_every_route import routes

pytestmark = [
    pytest.mark.live,
    pytest.mark.thorough,
    pytest.mark.skipif(
        bool(os.environ.get("AUSCULTA_TEST_DATABASE_URL")), reason="Once, on SQLite, is enough."
    ),
]

AXE = Path(__file__).resolve().parents[2] / "frontend/node_modules/axe-core/axe.min.js"
PHONE, DESK = {"width": 390, "height": 844}, {"width": 1440, "height": 900}
# A narrow screen makes tables scroll and hides the words of buttons, so those rules run on it as it is. The rest
# run with the wide columns put back. That is far quicker than laying each page out again for a desk.
FAULTS = """async (skipped) => {
    const { scrollWidth, clientWidth } = document.documentElement;
    const faults = scrollWidth > clientWidth ? [`It is ${scrollWidth} px wide, on a screen of ${clientWidth}.`] : [];
    for (const box of document.querySelectorAll(".filters :is([type=search], select)")) {
        if (box.offsetWidth && box.offsetWidth < 100) faults.push(`A box is squeezed: ${box.outerHTML.slice(0, 160)}`);
    }
    const check = async (options) => {
        const found = await axe.run({ exclude: skipped }, { resultTypes: ["violations"], preload: false, ...options });
        for (const { id, impact, nodes } of found.violations) {
            if (["serious", "critical"].includes(impact)) faults.push(`${id}: ${nodes[0].html.slice(0, 160)}`);
        }
    };
    await check({ runOnly: ["scrollable-region-focusable", "button-name", "link-name"] });
    for (const each of document.querySelectorAll(".wide-only")) each.classList.remove("wide-only");
    await check({ rules: { "scrollable-region-focusable": { enabled: false }, region: { enabled: false } } });
    return faults;
}"""


def address_of(client, name, parameters, values):
    """The first at which this route gives a whole page, if it ever does."""
    for chosen in product(*(values.get(parameter, []) for parameter in parameters)):
        with suppress(NoReverseMatch):
            url = reverse(name, kwargs=dict(zip(parameters, chosen, strict=True)))
            url += "?channel=PZ1.pore_pressure&instrument=PZ1"
            response = client.get(url)
            if response.status_code == 200:
                is_page = not response.streaming and response.content.lstrip()[:9].lower() == b"<!doctype"
                return url if is_page else None
    return None


@pytest.fixture
def addresses(quay):
    values = furnish(quay)
    tap = links.link_for(quay.site.memberships.get(user=quay.user), quay.site.alerts.first())
    invitation = members.invite(quay.site, quay.user, "guest@quay.example", "viewer")[1]
    values["key"] = [link.rstrip("/").rpartition("/")[2] for link in (tap, invitation)]
    # A file can be costly to make, and is no page.
    wanted = [each for each in routes() if not each[0].endswith("-pdf") and not each[0].startswith("api-")]
    found = {name: address_of(quay.pages, name, parameters, values) for name, parameters in wanted}
    return {name: url for name, url in found.items() if url} | {"api-docs": reverse("api-docs")}


class Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True

    def handle_error(self, *_):
        """A browser that moves on drops its connections."""


class Quiet(WSGIRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def origin(db, settings):
    """Serves from inside the test's transaction. `live_server` would flush the record, which refuses it."""
    shared, turn, application = connections["default"], threading.Lock(), WSGIHandler()

    def serve(environ, start_response):
        connections["default"] = shared
        with turn:
            return list(application(environ, start_response))

    shared.inc_thread_sharing()
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    with make_server("127.0.0.1", 0, serve, Server, Quiet) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
    with turn:
        shared.dec_thread_sharing()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


class Visitor:
    def __init__(self, tab):
        self.tab, self.axe, self.errors, self.pending, self.is_leaving = (
            tab,
            AXE.read_text(),
            [],
            set(),
            False,
        )
        tab.on("pageerror", lambda error: self.errors.append(str(error)))
        tab.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        tab.on(
            "request",
            lambda request: request.resource_type in ("fetch", "script", "xhr") and self.pending.add(request),
        )
        tab.on("requestfinished", lambda request: self.pending.discard(request))
        tab.on("requestfailed", lambda request: self.pending.discard(request))
        tab.on("framenavigated", lambda _: self._arrive())

    def _arrive(self):
        """The requests that the last page had to abandon are no fault of this one."""
        if self.is_leaving:
            self.errors, self.pending, self.is_leaving = [], set(), False

    def _settle(self):
        """Until its modules and their data have come. Playwright's own wait takes half a second a page."""
        for _ in range(1000):
            self.tab.wait_for_timeout(30)
            if not self.pending:
                return
        self.errors.append(f"It never stops loading {[each.url for each in self.pending]}")

    def faults_of(self, url, skipped=()):
        self.is_leaving = True
        self.tab.goto(url, timeout=90_000)
        self._settle()
        self.tab.evaluate(f"() => {{ {self.axe} }}")
        return self.tab.evaluate(FAULTS, list(skipped)) + self.errors


def test_no_page_has_a_console_error_a_sideways_scroll_or_a_grave_barrier(quay, addresses, origin, page):  # noqa: F811
    assert len(addresses) > 100 and {"site", "alert", "run", "tap", "join", "account"} <= addresses.keys()
    context = page.context.browser.new_context(viewport=DESK)
    session = quay.pages.cookies["sessionid"].value
    context.add_cookies([{"name": "sessionid", "value": session, "url": origin}])
    visitor = Visitor(context.new_page())
    faults = [f"On a desk: {fault}" for fault in visitor.faults_of(origin + addresses["alerts"])]
    visitor.tab.set_viewport_size(PHONE)
    for name, url in addresses.items():
        shell = [] if name in ("alerts", "portfolio") else [".sidebar"]  # the same on every page
        faults += [f"{name}: {fault}" for fault in visitor.faults_of(origin + url, shell)]
    assert not faults, "\n".join(faults)
