"""A real Ausculta on loopback: `serve` on SQLite, or separate parts on PostgreSQL and Redis."""

import os
import secrets
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from email import message_from_bytes, policy
from pathlib import Path
from typing import IO, Any

import django
import psycopg
import requests
from aiosmtpd.controller import Controller

from benchmarks.scale.timing import free_port, wait_for
from config.environment import ROOT

EMAIL = "benchmark@ausculta.example"  # mail to .invalid is saved, not sent


class Installation:
    def __init__(self, folder: Path, database_url: str) -> None:
        self.folder, self.database_url = folder, database_url
        self.port, self.password, self.token = free_port(), secrets.token_urlsafe(), ""
        self.url = f"http://127.0.0.1:{self.port}"
        self.rate = 20.0  # of the stream of small uploads, a second
        self.groups: list[int] = []
        self.mail: list[tuple[float, str]] = []  # when it arrived, and its subject

    async def handle_DATA(self, server: Any, session: Any, envelope: Any) -> str:
        subject = message_from_bytes(envelope.content, policy=policy.default)["Subject"]
        self.mail.append((time.perf_counter(), str(subject)))
        return "250 OK"

    def api(self, method: str, path: str, **options: Any) -> Any:
        headers = {"Authorization": f"Bearer {self.token}"}
        with direct() as session:
            response = session.request(method, f"{self.url}/api/v1/{path}", headers=headers, **options)
        assert response.ok, response.text
        return response.json()

    def site(self, slug: str, piezometers: int) -> str:
        """Each piezometer has a limit. Returns the site's address in the API."""
        fields = {"slug": slug, "name": f"Simulated {slug}", "timezone": "UTC", "crs": "EPSG:27700"}
        self.api("POST", "sites/", json=fields)
        for number in range(piezometers):
            place = {"x": 530_000 + number, "y": 180_000}
            self.api(
                "POST",
                f"sites/{slug}/instruments/",
                json={"code": f"PZ{number}", "kind": "piezometer"} | place,
            )
            limit = {"channel": f"PZ{number}.pore_pressure", "amber": 80, "red": 100}
            self.api("POST", f"sites/{slug}/limits/", json=limit)
        return f"sites/{slug}/"

    def send(self, site: str, content: IO[bytes] | str, **fields: str) -> int:
        return int(
            self.api("POST", f"{site}uploads/", files={"file": ("logger.dat", content)}, data=fields)["id"]
        )

    def load(self, site: str, content: Path | str) -> None:
        """Returns once it is stored, summarised and judged."""
        from apps.ingest.models import Upload

        with ExitStack() as stack:
            pk = self.send(
                site, stack.enter_context(content.open("rb")) if isinstance(content, Path) else content
            )
        # Asking the API this often would be much of the load.
        finished = Upload.objects.filter(pk=pk).exclude(finished_at=None).values_list("status", "message")
        status, message = wait_for(finished.first, 0.03)
        assert status == "done", message

    def analyse(self) -> None:
        """What PostgreSQL's autovacuum does within a minute of a change, where it is on."""
        if self.database_url:
            with psycopg.connect(self.database_url, autocommit=True) as database:
                database.execute("ANALYZE")

    def signed_in(self) -> requests.Session:
        session = direct()
        session.get(f"{self.url}/sign-in/")
        form = {
            "username": EMAIL,
            "password": self.password,
            "csrfmiddlewaretoken": session.cookies["csrftoken"],
        }
        assert session.post(f"{self.url}/sign-in/", form, allow_redirects=False).status_code == 302
        return session

    def processes(self) -> Iterator[Path]:
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(ProcessLookupError):
                if os.getpgid(int(folder.name)) in self.groups:
                    yield folder

    def cpu_seconds(self) -> Counter[str]:
        """What its living processes have used, by name."""
        used: Counter[str] = Counter()
        for process in self.processes():
            with suppress(OSError):
                name, _, fields = (process / "stat").read_text().partition("(")[2].rpartition(")")
                used[name] += sum(map(int, fields.split()[11:13])) // os.sysconf("SC_CLK_TCK")
        return used

    def is_healthy(self) -> bool:
        with suppress(requests.ConnectionError), direct() as session:
            return session.get(f"{self.url}/healthz").ok
        return False


def direct() -> requests.Session:
    session = requests.Session()
    session.trust_env = False  # no proxy
    return session


@contextmanager
def _new_database(server: str) -> Iterator[str]:
    name = f"ausculta_benchmark_{secrets.token_hex(4)}"
    with psycopg.connect(server, autocommit=True) as database:
        database.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{server.rpartition('/')[0]}/{name}"
        finally:
            database.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def running(postgres: str, redis: str) -> Iterator[Installation]:
    """Django is set up in this process too, on the same database."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        made = Installation(folder, stack.enter_context(_new_database(postgres)) if postgres else "")
        smtp = Controller(made, hostname="127.0.0.1", port=free_port(), ready_timeout=30)
        smtp.start()
        stack.callback(smtp.stop)
        os.environ.update(
            DJANGO_SETTINGS_MODULE="config.settings",
            AUSCULTA_DATA_DIR=str(folder / "data"),
            AUSCULTA_DATABASE_URL=made.database_url,
            AUSCULTA_BROKER_URL=redis,
            AUSCULTA_EMAIL_URL=f"smtp://127.0.0.1:{smtp.port}",
            AUSCULTA_PUBLIC_URL=made.url,
            AUSCULTA_SECRET_KEY=secrets.token_urlsafe(50),
            AUSCULTA_BASEMAP_URL="",
        )
        django.setup()
        _add_user(made)
        port = f"--port={made.port}"
        for part in [["web", port], ["worker"], ["scheduler"]] if postgres else [["serve", port]]:
            command = [sys.executable, str(ROOT / "manage.py"), *part]
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL, start_new_session=True)
            stack.callback(process.wait)
            stack.callback(os.killpg, process.pid, signal.SIGKILL)
            made.groups.append(process.pid)
        wait_for(made.is_healthy, 0.5)
        yield made


def _add_user(made: Installation) -> None:
    from apps.accounts import users
    from apps.core.database import migrate

    migrate()
    user = users.site_creator(EMAIL)
    user.set_password(made.password)
    user.save()
    made.token = users.create_token(user, "benchmark")
