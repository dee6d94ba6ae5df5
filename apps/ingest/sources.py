"""Sources, and the mappings that people confirm for them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.text import slugify
from django.utils.timezone import now

from apps.accounts.models import digest, new_secret
from apps.core.precompiled import precompiled
from apps.core.units import tidy_unit
from apps.ingest import uploads
from apps.ingest.models import Mapping, Source, Status, Upload, UploadColumn
from apps.instruments.channels import ensure_channel
from apps.instruments.instruments import create_instrument, depth_label
from apps.instruments.kinds import KINDS
from apps.instruments.models import Channel
from apps.sites.locking import locked
from apps.sites.models import Site

# These accept the loss of some of one file's rows, which says nothing of the next file.
ASKED_EACH_TIME = ("repeated_times",)


class ColumnErrors(ValidationError):
    """Keyed by the name of each column that cannot go where it was sent."""


@dataclass(frozen=True)
class Choice:
    """Where a person sends a column. With no instrument it is left out."""

    column: str
    instrument: str = ""
    channel: str = ""  # the instrument's main one, if empty
    unit: str = ""  # as the file states it, if empty
    kind: str = ""  # for an instrument that is to be created


def slug_of(name: str) -> str:
    return slugify(name.replace(".", " ").replace("/", " "), allow_unicode=True)[:100]


def save_source(source: Source, **fields: Any) -> Source:
    for name, value in fields.items():
        setattr(source, name, value)
    source.timezone = source.timezone or source.site.timezone
    source.full_clean(exclude=["slug"], validate_constraints=False)
    # A slug never changes: folders, topics and scripts depend on it.
    source.slug = source.slug or slug_of(source.name)
    if not source.slug:
        raise ValidationError({"name": "The name needs a letter or a digit."})
    with locked(source.site_id):
        twin = find_source(source.site, source.name)
        if twin and twin.pk != source.pk:
            raise ValidationError(
                {"name": f"This site already has the source “{twin}”. Choose another name."}
            )
        # Only what was given, so that an edit cannot bring back a key that was revoked meanwhile.
        source.save(update_fields=[*fields, "changed_at"] if source.pk else None)
    return source


def find_source(site: Site, name: str) -> Source | None:
    if source := next(iter(_named(site.pk, name)), None):
        source.site = site
        return source
    return site.sources.filter(slug=slug_of(name)).first()


@precompiled
def _named(site_id: int, name: str) -> QuerySet[Source]:
    return Source.objects.filter(site=site_id, name=name)


def source_named(site: Site, name: str, timezone: str = "") -> Source:
    if source := find_source(site, name):  # as it nearly always is, with no wait for the site's lock
        return source
    with locked(site.pk):
        return find_source(site, name) or save_source(Source(site=site), name=name, timezone=timezone)


def name_for(upload: Upload) -> str:
    """A name to suggest: never that of another source, whose mapping this would overwrite."""
    if upload.source:
        return upload.source.name
    stem = name = (upload.facts.get("title") or PurePath(upload.name).stem)[:76]
    number = 1
    while find_source(upload.site, name):
        number += 1
        name = f"{stem} {number}"
    return name


def new_key(source: Source) -> str:
    """A key that can upload for this source and nothing else. Any earlier one stops working."""
    key = new_secret("src")
    source.key_digest = digest(key)
    source.save(update_fields=["key_digest"])
    return key


def retire_source(source: Source) -> None:
    """Its key stops working. Its files stay, and any that still arrive another way are read."""
    save_source(source, retired_at=now(), key_digest=None)


def reinstate_source(source: Source) -> None:
    save_source(source, retired_at=None)


def answer(upload: Upload, timezone: str, answers: dict[str, str]) -> None:
    """Reads the upload again with these answers, and remembers them for its source."""
    with locked(upload.site_id):
        source = upload.source
        if source:
            save_source(
                source, timezone=timezone or source.timezone, answers=_lasting(source.answers | answers)
            )
        uploads.read_again(
            upload, timezone=timezone or upload.timezone, answers=upload.answers | dict(answers)
        )
        if source:
            _wake_waiting(source)


def confirm_mapping(
    upload: Upload,
    source_name: str,
    choices: Sequence[Choice],
    timezone: str = "",
    answers: dict[str, str] | None = None,
) -> Source:
    """Saves the mapping for the source, creating what it names, and reads the source's waiting files."""
    site, facts = upload.site, upload.facts
    columns = {column.name: column for column in upload.columns.filter(is_stale=False)}
    with locked(site.pk):
        source = source_named(site, source_name, upload.timezone)
        mappings = _mappings(source, columns, choices)
        earlier = dict(source.mappings.exclude(channel=None).values_list("column", "channel"))
        if any(earlier.get(each.column, each.channel_id) != each.channel_id for each in mappings):
            source.identities = []  # a file of the logger that these columns used to mean must be asked about
        all_answers = source.answers | facts.get("settled", {}) | upload.answers | (answers or {})
        source.mappings.filter(column__in=[mapping.column for mapping in mappings]).delete()
        Mapping.objects.bulk_create(mappings)
        save_source(
            source,
            timezone=timezone or upload.timezone or source.timezone,
            answers=_lasting(all_answers),
            identities=sorted({*source.identities, facts.get("identity", "")} - {""}),
            layout=facts.get("layout", source.layout),
        )
        uploads.read_again(upload, source=source, timezone="", answers=_own(all_answers), wants_mapping=False)
        if identity := facts.get("identity"):
            strays = site.uploads.filter(source=None, status=Status.NEEDS_MAPPING, facts__identity=identity)
            strays.update(source=source)
        _wake_waiting(source)
    return source


def read_all_again(source: Source) -> int:
    with locked(source.site_id):
        finished = list(source.uploads.filter(status__in=[Status.DONE, Status.NEEDS_MAPPING, Status.FAILED]))
        for upload in sorted(finished, key=lambda each: each.pk):
            uploads.read_again(upload, timezone="", answers=_own(upload.answers))
    return len(finished)


def _lasting(answers: dict[str, str]) -> dict[str, str]:
    return {key: value for key, value in answers.items() if key not in ASKED_EACH_TIME}


def _own(answers: dict[str, str]) -> dict[str, str]:
    return {key: value for key, value in answers.items() if key in ASKED_EACH_TIME}


def _wake_waiting(source: Source) -> None:
    has_mapping = source.mappings.exists()
    for upload in source.uploads.filter(status=Status.NEEDS_MAPPING).order_by("pk"):
        uploads.read_again(upload, wants_mapping=upload.wants_mapping and not has_mapping)


def _mappings(source: Source, columns: dict[str, UploadColumn], choices: Sequence[Choice]) -> list[Mapping]:
    mappings, errors = [], {}
    taken: dict[int, str] = {}
    for choice in choices:
        try:
            if (column := columns.get(choice.column)) is None:
                raise ValidationError("The file has no such column.")
            unit = tidy_unit(choice.unit or column.unit)[:20]
            channel = _channel(source.site, column, choice, unit) if choice.instrument.strip() else None
            if channel and taken.setdefault(channel.stored_id, column.name) != column.name:
                raise ValidationError(
                    f"“{taken[channel.stored_id]}” already goes to {channel.stored}. Choose one."
                )
            unit = unit or (channel.unit if channel else "")
            mappings.append(
                Mapping(
                    source=source, column=column.name, written_unit=column.unit, unit=unit, channel=channel
                )
            )
        except ValidationError as error:
            errors[choice.column] = error.messages
    if errors:
        raise ColumnErrors(errors)
    return mappings


def _channel(site: Site, column: UploadColumn, choice: Choice, unit: str) -> Channel:
    code, name = choice.instrument.strip(), choice.channel.strip()
    instrument = site.instruments.filter(key=code.casefold()).first()
    if instrument is None:
        if not choice.kind:
            raise ValidationError(f"There is no instrument {code}. Choose its kind to create it.")
        instrument = create_instrument(site, code=code, kind=choice.kind, bare=True)
    main = instrument.channels.filter(is_main=True).first()
    name = name or (main.name if main else KINDS[instrument.kind].main.name)
    extra: dict[str, Any] = {}
    if column.depth is not None:
        what = "Temperature" if instrument.kind == "thermistor_string" else column.label or name
        extra = {"depth": column.depth, "label": depth_label(what, column.depth)[:100]}
        extra["family"] = column.label.casefold() if instrument.kind == "inclinometer" else ""
    channel = ensure_channel(instrument, name, unit, **extra)
    if channel.unit and not unit:
        raise ValidationError(
            f"The file gives no unit, and {channel} is in {channel.unit}. Enter the file's unit."
        )
    return channel
