"""Any file of ground data as holes. This needs no Django."""

import logging
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from itertools import islice
from pathlib import Path, PurePosixPath

from apps.borings.formats import limits
from apps.borings.formats.ags.reading import is_ags, read_ags
from apps.borings.formats.bro.reading import is_bro, read_bro
from apps.borings.formats.combining import combined
from apps.borings.formats.finishing import nothing_read, shortened
from apps.borings.formats.gef.reading import is_gef, read_gef
from apps.borings.formats.model import Ground, Problem, Refusal
from apps.borings.formats.tables.blocks import Sheet
from apps.borings.formats.tables.headings import header_at, is_ground_table
from apps.borings.formats.tables.reading import read_table
from apps.core.breakdowns import is_breakdown
from apps.ingest.formats import model as loggers
from apps.ingest.formats.containers import WORKBOOKS, container_kind, unzipping
from apps.ingest.formats.decoding import Opener, file_opener, opening_text, whole_text
from apps.ingest.formats.numerals import mark_shown, parse_number
from apps.ingest.formats.splitting import SPACES, split_lines
from apps.ingest.formats.workbook import Workbook

logger = logging.getLogger(__name__)

_OPENING_BYTES = 65_536
_OPENING_ROWS = 200
_MEMBERS_TO_SNIFF = 100
_NOT_GROUND = (
    "The file is not ground data. Send AGS, GEF or BRO XML, a table with the columns Depth and qc, "
    "or a table with the columns Top, Base and Description."
)


@dataclass(frozen=True)
class _File:
    name: str
    opener: Opener
    size: int

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name.replace("\\", "/")).stem[: limits.MAX_CODE_LENGTH].strip() or "Hole"


@contextmanager
def _refusing() -> Iterator[None]:
    """Whatever the bytes, the caller sees a Refusal."""
    try:
        with unzipping():
            yield
    except Refusal:
        raise
    except loggers.Refusal as refusal:
        raise Refusal(str(refusal)) from refusal
    except OSError as error:
        if is_breakdown(error):  # the disk's fault, and not the file's
            raise
        raise Refusal(f"The file cannot be opened: {error.strerror or error}.") from error
    except Exception as error:
        logger.exception("A reader of ground data failed")
        raise Refusal("The file is damaged, or laid out in a way that cannot be read.") from error


def _separator(opening: str) -> str:
    """The one that gives the header of a ground table, or none."""
    lines = opening.split("\n")[:_OPENING_ROWS]
    separators = (mark for mark in ("\t", ";", ",", "|", SPACES) if mark in opening)
    return next((mark for mark in separators if is_ground_table(split_lines(lines, 1, mark))), "")


def _members(archive: zipfile.ZipFile) -> Iterator[tuple[zipfile.ZipInfo, str]]:
    for info in archive.infolist():
        name = info.filename.replace("\\", "/")
        if name[-1:] != "/" and not name.startswith("__MACOSX/") and PurePosixPath(name).name[:1] != ".":
            yield info, name


def _is_ground(file: _File, *, is_outermost: bool) -> bool:
    with suppress(Refusal), _refusing():
        kind = container_kind(file.opener)
        if kind in WORKBOOKS:
            limits.check_size(file.size, limits.MAX_TABLE_BYTES, "The workbook")
            book = Workbook(file.opener, file.size, kind)
            return any(is_ground_table(list(islice(book.rows(name), _OPENING_ROWS))) for name in book.names)
        if kind and is_outermost:
            with file.opener() as stream, zipfile.ZipFile(stream) as archive:
                members = islice(_members(archive), _MEMBERS_TO_SNIFF)
                files = (_File(name, partial(archive.open, info), info.file_size) for info, name in members)
                return any(_is_ground(member, is_outermost=False) for member in files)
        if not kind:
            opening = opening_text(file.opener, _OPENING_BYTES)
            return is_bro(opening) or is_gef(opening) or is_ags(opening) or bool(_separator(opening))
    return False


def _read_text(file: _File) -> Ground:
    opening = opening_text(file.opener, _OPENING_BYTES)
    if is_bro(opening):
        return read_bro(whole_text(file.opener), file.stem)
    if is_gef(opening):
        return read_gef(whole_text(file.opener), file.stem)
    if is_ags(opening):
        return read_ags(whole_text(file.opener))
    if separator := _separator(opening):
        limits.check_size(file.size, limits.MAX_TABLE_BYTES, "The table")
        rows = split_lines(whole_text(file.opener).split("\n"), 1, separator)
        return read_table(Sheet(rows, separator, parse_number, mark_shown), file.stem, "CSV")
    raise Refusal(_NOT_GROUND if opening.strip() else "The file is empty.")


def _joined(parts: list[tuple[str, Ground]], problems: list[Problem], what: str) -> Ground:
    if not any(ground.format for _, ground in parts):
        raise nothing_read(f"The {what} has no ground data that can be read.", problems)
    ground = combined(parts)
    ground.problems = problems + ground.problems
    return ground


def _read_workbook(file: _File, kind: str) -> Ground:
    limits.check_size(file.size, limits.MAX_TABLE_BYTES, "The workbook")
    book = Workbook(file.opener, file.size, kind)
    openings = {name: list(islice(book.rows(name), _OPENING_ROWS)) for name in book.names}
    tables = [name for name, rows in openings.items() if is_ground_table(rows)]
    if not tables:
        raise Refusal(_NOT_GROUND)
    parts: list[tuple[str, Ground]] = []
    problems = [Problem("The sheet is hidden, and is not read.", None, False, name) for name in book.hidden]
    for name, opening in openings.items():
        if any(header_at(opening, position) for position in range(len(opening))):
            sheet = Sheet(list(book.rows(name)), "", parse_number, mark_shown)
            try:
                parts.append((name, read_table(sheet, name if len(tables) > 1 else file.stem, kind)))
            except Refusal as refusal:
                problems.append(Problem(str(refusal), member=name))
        elif opening:
            problems.append(Problem("The sheet has no table of ground data.", None, False, name))
    return _joined(parts, problems, "workbook")


def _read_zip(file: _File) -> Ground:
    parts, problems = [], []
    with file.opener() as stream, zipfile.ZipFile(stream) as archive:
        members = list(_members(archive))
        limits.check_size(
            sum(info.file_size for info, _ in members), limits.MAX_UNPACKED_BYTES, "Unpacked, the zip"
        )
        for info, name in members:
            try:
                with _refusing():
                    limits.check_size(info.file_size, limits.MAX_FILE_BYTES, "The file")
                    with archive.open(info) as packed:
                        content = packed.read(info.file_size)
                    member = _File(name, partial(BytesIO, content), info.file_size)
                    if _is_ground(member, is_outermost=False):
                        parts.append((name, _read(member)))
                    else:
                        problems.append(Problem("This is not ground data, and is not read.", member=name))
            except Refusal as refusal:
                problems.insert(0, Problem(str(refusal), member=name))
    return _joined(parts, problems, "zip")


def _read(file: _File) -> Ground:
    limits.check_size(file.size, limits.MAX_FILE_BYTES, "The file")
    kind = container_kind(file.opener)
    if kind in WORKBOOKS:
        return _read_workbook(file, kind)
    return _read_zip(file) if kind else _read_text(file)


def is_ground_file(path: Path) -> bool:
    """Judged by how the content starts. The file may still be refused when it is read."""
    with suppress(OSError):
        return _is_ground(_File(path.name, file_opener(path), path.stat().st_size), is_outermost=True)
    return False


def read_ground(path: Path, name: str = "") -> Ground:
    """Raises Refusal and nothing else. `name` gives the hole its code when the file states none."""
    with _refusing():
        ground = _read(_File(name or path.name, file_opener(path), path.stat().st_size))
    ground.problems = shortened(ground.problems)
    return ground
