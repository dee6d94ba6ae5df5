"""Tells a file's format from its content, and opens the tables in it."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from io import BytesIO
from pathlib import PurePosixPath

from . import limits
from .combining import Part, combine
from .containers import WORKBOOKS, container_kind, unzipping
from .decoding import Opener, opening_text
from .findings import Findings
from .frames import Walk
from .inclinometer import is_survey, survey_source
from .json_records import json_source
from .mixed_array import MixedArray, is_mixed_array
from .model import Options, Problem, Refusal, Series
from .sideways import find_date_row, sideways_source
from .sources import Block, RowSource, Source, TextSource
from .table import Frames, Table
from .workbook import Workbook
from .xle import xle_source

Batches = Iterator[list[Series]]

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]"])')
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|!--|html|table|body_xle)", re.IGNORECASE)
_CLUTTER = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^./]|~\$|thumbs\.db$|desktop\.ini$)", re.IGNORECASE)


def _read_table(source: Source, options: Options, findings: Findings) -> Batches:
    frames: Frames | None = None
    if source.origin is None:
        top = next(source.blocks(), Block()).rows
        if is_survey(top):
            source = survey_source(source, options, findings)
        elif date_row := find_date_row(top):
            source = sideways_source(source, date_row, findings)
        elif is_mixed_array(top):
            frames = MixedArray(source).frames
    findings.format = source.format
    return Table(frames or partial(Walk, source), source.separator, options, findings).batches()


def _read_text(opener: Opener, size: int, options: Options, findings: Findings) -> Batches:
    opening = opening_text(opener)
    source: Source
    if _JSON.match(opening):
        source = json_source(opener, size, opening, findings)
    elif _MARKUP.match(opening):
        if "<body_xle" not in opening.lower():
            raise Refusal("The file is XML or HTML, but not Solinst XLE. Save it as CSV or XLSX.")
        limits.check_size(size, limits.MAX_DOCUMENT_BYTES, "The XML file")
        source = xle_source(opener)
    else:
        source = TextSource(opener)
    return _read_table(source, options, findings)


def _read_member(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, options: Options, findings: Findings
) -> Batches:
    opener: Opener = partial(archive.open, member)
    with unzipping():
        if not _is_packed(archive, member):
            yield from _read_text(opener, member.file_size, options, findings)
            return
        limits.check_size(member.file_size, limits.MAX_DOCUMENT_BYTES, "The workbook")
        opener = partial(BytesIO, archive.read(member))
    if (kind := container_kind(opener)) not in WORKBOOKS:
        raise Refusal("A zip inside a zip is not opened. Send it by itself.")
    yield from _read_workbook(opener, member.file_size, kind, options, findings)


def _is_packed(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
    with archive.open(member) as stream:
        return stream.read(4) in (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")


def _check_inner_sizes(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo]) -> None:
    """Workbooks are zips too, and together they get one allowance."""
    unpacked = 0
    for member in members:
        unpacked += member.file_size
        if member.file_size <= limits.MAX_DOCUMENT_BYTES and _is_packed(archive, member):
            with suppress(zipfile.BadZipFile), zipfile.ZipFile(BytesIO(archive.read(member))) as inner:
                unpacked += sum(item.file_size for item in inner.infolist())
        limits.check_size(unpacked, limits.MAX_UNPACKED_BYTES, "Unpacked, the file")


def _read_zip(opener: Opener, options: Options, findings: Findings) -> Batches:
    with opener() as stream, unzipping(), zipfile.ZipFile(stream) as archive:
        members = [
            item
            for item in archive.infolist()
            if item.filename[-1:] != "/" and not _CLUTTER.search(item.filename)
        ]
        if not members:
            raise Refusal("The zip is empty.")
        _check_inner_sizes(archive, members)
        parts = [
            Part(
                member.filename,
                member.filename.removesuffix(PurePosixPath(member.filename).suffix),
                partial(_read_member, archive, member, options),
            )
            for member in sorted(members, key=lambda member: member.filename)
        ]
        yield from combine(parts, findings)
    findings.format = f"Zip of {findings.format}"


def _read_workbook(opener: Opener, size: int, kind: str, options: Options, findings: Findings) -> Batches:
    with unzipping():
        book = Workbook(opener, size, kind)
    for sheet in book.hidden:
        findings.add(Problem("The sheet is hidden, so it is not read.", refused=False, member=sheet))
    used = [sheet for sheet in book.names if len(book.names) == 1 or next(book.rows(sheet), None)]
    if not used:
        raise Refusal("The workbook is empty.")
    sources = {sheet: RowSource(kind, partial(book.rows, sheet)) for sheet in used}
    return combine(
        [Part(sheet, sheet, partial(_read_table, sources[sheet], options)) for sheet in used], findings
    )


def read_file(opener: Opener, size: int, options: Options, findings: Findings) -> Batches:
    limits.check_size(size, limits.MAX_TEXT_BYTES, "The file")
    if (kind := container_kind(opener)) in WORKBOOKS:
        return _read_workbook(opener, size, kind, options, findings)
    return _read_zip(opener, options, findings) if kind else _read_text(opener, size, options, findings)
