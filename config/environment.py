"""Turns the AUSCULTA_* variables into what the settings need."""

import ipaddress
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, unquote, urlsplit

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured

ROOT = Path(__file__).resolve().parent.parent


def setting(name: str, default: str = "") -> str:
    return os.environ.get(f"AUSCULTA_{name}") or default


def whole_number(name: str, default: int, least: int = 0) -> int:
    value = setting(name, str(default))
    if not value.isdecimal() or int(value) < least:
        raise ImproperlyConfigured(f"AUSCULTA_{name} must be a whole number, {least} or more, not “{value}”.")
    return int(value)


def web_address(name: str, default: str = "") -> str:
    if value := setting(name, default):
        with suppress(ValueError):
            if (parts := urlsplit(value)).scheme in ("http", "https") and parts.hostname and parts.port != 0:
                return parts.geturl()
        raise ImproperlyConfigured(f"AUSCULTA_{name} must look like https://host.example.org.")
    return ""


def allowed_hosts(public_url: str) -> list[str]:
    """Plain HTTP is for a private network, where a server goes by any name or number that reaches it."""
    public, others = urlsplit(public_url), setting("ALLOWED_HOSTS").replace(",", " ").split()
    if public.scheme == "http" and not others:
        return ["*"]
    name = public.hostname or ""
    return [f"[{name}]" if ":" in name else name, "localhost", "127.0.0.1", "[::1]", *others]


def trusted_proxy(default: str) -> str:
    value = setting("TRUSTED_PROXY", default)
    try:
        return value if value in ("", "*") else str(ipaddress.ip_address(value))
    except ValueError:
        raise ImproperlyConfigured(
            "AUSCULTA_TRUSTED_PROXY must be one IP address, or * if only the proxy can reach this server."
        ) from None


def data_dir() -> Path:
    in_checkout = (ROOT / "manage.py").exists()
    default = ROOT / "data" if in_checkout else platformdirs.user_data_path("ausculta")
    folder = Path(setting("DATA_DIR", str(default))).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be made ({error.strerror}). Set AUSCULTA_DATA_DIR to another."
        ) from error
    return folder


def secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    if not path.exists():
        # Linking a finished file means that processes starting together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()


def database(folder: Path) -> dict[str, Any]:
    config: dict[str, Any] = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": str(folder / "ausculta.sqlite3"),
    }
    if url := setting("DATABASE_URL"):
        config = environ.Env.db_url_config(url)
    if config["ENGINE"].endswith("sqlite3"):
        config["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-32000",
        }
    else:  # a server that has vanished must not hold a worker for a quarter of an hour
        patience = {
            "connect_timeout": 10,
            "keepalives_idle": 10,
            "keepalives_interval": 5,
            "keepalives_count": 3,
        }
        # The threshold applies only within core.precompiled.planned_once.
        config["OPTIONS"] = patience | {"prepare_threshold": 2} | config.get("OPTIONS", {})
    return config | {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}


def smtp(url: str) -> dict[str, Any]:
    parts = urlsplit(url)
    if parts.scheme not in {"smtp", "smtps", "smtp+tls", "smtp+ssl"} or not parts.hostname:
        raise ImproperlyConfigured("AUSCULTA_EMAIL_URL must look like smtp://user:password@host:587?tls=1.")
    switches = {key for key, values in parse_qs(parts.query).items() if values[-1].lower() in {"1", "true"}}
    ssl = parts.scheme in {"smtps", "smtp+ssl"} or "ssl" in switches
    tls = not ssl and (parts.scheme == "smtp+tls" or "tls" in switches)
    return {
        "host": parts.hostname,
        "port": parts.port or (465 if ssl else 587 if tls else 25),
        "user": unquote(parts.username or ""),
        "password": unquote(parts.password or ""),
        "tls": tls,
        "ssl": ssl,
    }


def frontend_version() -> str:
    path = ROOT / "frontend/dist/version"
    return path.read_text().strip() if path.exists() else "unbuilt"
