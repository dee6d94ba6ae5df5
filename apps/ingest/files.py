"""Keeps every original file, and of a file that grew only the tail."""

import hashlib
import itertools
import os
import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import IO

from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from apps.core.precompiled import precompiled
from apps.core.storage import Missing, Span, store
from apps.ingest.models import StoredFile
from apps.sites.models import Site

_PIECE = 2**20
_CANDIDATES, _RECENT = 200, 1000


def keep(site: Site, content: IO[bytes]) -> StoredFile:
    """Returns once the bytes are safely in the store."""
    size = content.seek(0, os.SEEK_END)
    content.seek(0)
    opening = hashlib.sha256(content.readline(200).rstrip(b"\r\n")).hexdigest()[:16]
    sha256, base = _hash(content, _shorter(site.pk, opening, size))
    if base and StoredFile.objects.filter(chain=base.chain, offset=base.size).exists():
        base = None  # another file already continues it differently
    for start in (base, None):
        if same := _same(site.pk, sha256):
            return same[0]
        chain, offset = (start.chain, start.size) if start else (uuid.uuid4().hex, 0)
        file = StoredFile(site=site, sha256=sha256, size=size, opening=opening, chain=chain, offset=offset)
        _write(content, file)
        try:
            with transaction.atomic():
                file.save()
            return file
        except IntegrityError:  # the same file, or another continuation, arrived at the same moment
            continue
    return StoredFile.objects.get(site=site, sha256=sha256)


@precompiled
def _shorter(site_id: int, opening: str, size: int) -> QuerySet[StoredFile]:
    """Looks only among recent ones, or a logger whose files are all one size would have its whole past searched."""
    recent = StoredFile.objects.filter(site=site_id, opening=opening).order_by("-pk")[:_RECENT]
    return StoredFile.objects.filter(pk__in=recent, size__gt=0, size__lt=size).order_by("-pk")[:_CANDIDATES]


@precompiled
def _same(site_id: int, sha256: str) -> QuerySet[StoredFile]:
    return StoredFile.objects.filter(site=site_id, sha256=sha256)


def pieces(file: StoredFile, start: int = 0, end: int | None = None) -> Iterator[bytes]:
    """The bytes from `start` up to `end`, as in a slice. Only the tails that hold them are read."""
    rest = store().pieces(_spans(file, start, file.size if end is None else min(end, file.size)))
    return itertools.chain(list(itertools.islice(rest, 1)), rest)  # fails now, before a response has begun


def whole(file: StoredFile) -> AbstractContextManager[Path]:
    return store().local(_spans(file, 0, file.size))


def key_of(chain: str, offset: int, sha256: str) -> str:
    return f"files/{chain[:2]}/{chain}-{offset}-{sha256[:16]}"


def _spans(file: StoredFile, start: int, end: int) -> list[Span]:
    if start >= end:
        return []
    links = [(file.offset, file.size, file.sha256)]
    if start < file.offset:
        chain = StoredFile.objects.filter(chain=file.chain, offset__lt=end, size__gt=start)
        links = list(chain.order_by("offset").values_list("offset", "size", "sha256"))
    spans = [
        Span(key_of(file.chain, offset, sha256), max(start - offset, 0), min(end, size) - offset)
        for offset, size, sha256 in links
    ]
    if sum(span.end - span.start for span in spans) != end - start:
        raise Missing(key_of(file.chain, file.offset, file.sha256), "incomplete")
    return spans


def _hash(content: IO[bytes], shorter: list[StoredFile]) -> tuple[str, StoredFile | None]:
    """The content's hash, and the longest of these files that it starts with."""
    digest, base = hashlib.sha256(), None
    content.seek(0)
    for file in sorted(shorter, key=lambda each: each.size):
        while piece := content.read(min(_PIECE, file.size - content.tell())):
            digest.update(piece)
        if digest.hexdigest() == file.sha256:
            base = file
    while piece := content.read(_PIECE):
        digest.update(piece)
    return digest.hexdigest(), base


def _write(content: IO[bytes], file: StoredFile) -> None:
    content.seek(file.offset)
    store().write(key_of(file.chain, file.offset, file.sha256), content)
