from urllib.parse import unquote

from django.db import models
from django.urls import reverse

from apps.accounts.models import User
from apps.core import validators
from apps.instruments.models import Channel
from apps.sites.models import Site


class Source(models.Model):
    """A logger or feed, and how its files are read."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="sources")
    name = models.CharField(max_length=80)
    slug = models.SlugField(max_length=100, allow_unicode=True, editable=False)
    timezone = models.CharField("time zone", max_length=60, validators=[validators.time_zone])
    answers = models.JSONField(default=dict, blank=True)  # to the readers' questions
    identities = models.JSONField(default=list, editable=False)  # as its files state them
    layout = models.TextField(blank=True, editable=False)  # of columns known only by position
    key_digest = models.CharField(max_length=64, null=True, unique=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    changed_at = models.DateTimeField(auto_now=True)
    retired_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["site", "slug"], name="one_source_per_slug")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("source", args=[self.site.slug, self.pk])


class Mapping(models.Model):
    """Where one of a source's columns goes."""

    source = models.ForeignKey(Source, models.CASCADE, related_name="mappings")
    column = models.TextField()
    written_unit = models.TextField(blank=True)  # kept to notice a change
    unit = models.CharField(max_length=20, blank=True)  # what the values are really in
    channel = models.ForeignKey(Channel, models.CASCADE, null=True, related_name="mappings")  # none: left out

    class Meta:
        ordering = ["pk"]


class StoredFile(models.Model):
    """A file as it arrived. One that extends another joins its chain, and only its tail is on the disk."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    sha256 = models.CharField(max_length=64)
    size = models.BigIntegerField()
    opening = models.CharField(max_length=16)  # a hash of its first line, to find files that it may extend
    chain = models.CharField(max_length=32)
    offset = models.BigIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["site", "sha256"], name="one_copy"),
            models.UniqueConstraint(fields=["chain", "offset"], name="chains_do_not_fork"),
        ]
        indexes = [models.Index(fields=["site", "opening", "id"])]


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    NEEDS_MAPPING = "needs_mapping", "Needs mapping"
    FAILED = "failed"
    WITHDRAWN = "withdrawn"


class Via(models.TextChoices):
    PAGE = "page", "Upload page"
    API = "api", "API"
    KEY = "key", "Upload key"
    FOLDER = "folder", "Watched folder"
    MQTT = "mqtt", "MQTT"
    ROUND = "round", "Round sheet"
    GROUND = "ground", "Ground data import"
    DEMO = "demo", "Simulated logger"


class Upload(models.Model):
    site = models.ForeignKey(Site, models.CASCADE, related_name="uploads")
    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="uploads")
    file = models.ForeignKey(StoredFile, models.RESTRICT, related_name="uploads")
    name = models.CharField(max_length=200)
    via = models.CharField(max_length=10, choices=Via)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    received_at = models.DateTimeField()
    # What the sender said of this file, over what its source says.
    timezone = models.CharField(max_length=60, blank=True)
    answers = models.JSONField(default=dict)
    wants_mapping = models.BooleanField(default=False)

    status = models.CharField(max_length=15, choices=Status, default=Status.QUEUED)
    stage = models.CharField(max_length=40, blank=True)
    progress = models.FloatField(default=0)
    verdict = models.CharField(
        max_length=15, choices=Status, blank=True
    )  # the status to end in, once planned
    cursor = models.PositiveIntegerField(default=0)  # series stored so far, to resume from
    planned_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    message = models.TextField(blank=True)
    question = models.JSONField(null=True)

    format = models.CharField(max_length=100, blank=True)
    rows = models.BigIntegerField(default=0)
    problem_count = models.BigIntegerField(default=0)
    facts = models.JSONField(default=dict)  # the options used, and what the file says of itself

    withdrawn_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    withdrawn_because = models.CharField(max_length=300, blank=True)

    class Meta:
        indexes = [models.Index(fields=["site", "status"]), models.Index(fields=["source", "id"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.site.slug, self.pk])

    @property
    def is_busy(self) -> bool:
        return self.status in (Status.QUEUED, Status.RUNNING)


class Fate(models.TextChoices):
    STORED = "stored"
    IGNORED = "ignored", "Left out"
    UNMAPPED = "unmapped", "Not mapped"


class UploadColumn(models.Model):
    """One series of an upload: what the file holds, where it went and what came of it."""

    COUNTS = ("new", "known", "replaced", "overruled", "held", "impossible")

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="columns")
    position = models.PositiveIntegerField(default=0)
    name = models.TextField()
    unit = models.TextField(blank=True)
    sensor = models.TextField(blank=True)
    label = models.TextField(blank=True)
    depth = models.FloatField(null=True)
    count = models.BigIntegerField()
    missing = models.BigIntegerField()
    first_time = models.BigIntegerField(null=True)
    last_time = models.BigIntegerField(null=True)
    sample = models.JSONField(default=list)

    fate = models.CharField(max_length=10, choices=Fate)
    note = models.TextField(blank=True)
    channel = models.ForeignKey(Channel, models.RESTRICT, null=True, related_name="upload_columns")
    scale = models.FloatField(default=1)  # from the file's values to those stored
    offset = models.FloatField(default=0)
    fingerprint = models.CharField(max_length=64, blank=True)  # of all that decides what it stores
    is_complete = models.BooleanField(default=False)
    is_stale = models.BooleanField(default=False)  # its readings are still to be taken back

    new = models.BigIntegerField(default=0)
    known = models.BigIntegerField(default=0)
    replaced = models.BigIntegerField(default=0)
    overruled = models.BigIntegerField(default=0)
    held = models.BigIntegerField(default=0)
    newly_held = models.BigIntegerField(default=0)
    impossible = models.BigIntegerField(default=0)
    coded_missing = models.BigIntegerField(default=0)

    class Meta:
        ordering = ["position"]


class UploadProblem(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="problems")
    member = models.TextField(blank=True)
    line = models.BigIntegerField(null=True)
    text = models.TextField(blank=True)
    message = models.TextField()
    refused = models.BooleanField()
    is_conflict = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]


class InboxQuerySet(models.QuerySet["InboxFile"]):
    def not_taken(self) -> "InboxQuerySet":
        return self.exclude(problem="", held=None).order_by("-problem", "path")


class InboxFile(models.Model):
    """Something in a source's watched folder, as the last scan saw it."""

    source = models.ForeignKey(Source, models.CASCADE, related_name="inbox_files")
    path = models.TextField(blank=True)  # percent-encoded, as a name need not be text; empty for the folder
    signature = models.CharField(max_length=100)  # changes whenever the file does; empty once it has gone
    changed_at = models.DateTimeField()  # by our clock: senders set a file's own time as they please
    waiting_since = models.DateTimeField(null=True)  # the earliest change that is not yet taken
    due_at = models.DateTimeField(null=True)  # when to read it, if it is to be read
    held = models.ForeignKey(StoredFile, models.SET_NULL, null=True, related_name="+")  # its end may be cut
    ended_opening = models.CharField(
        max_length=16, blank=True
    )  # hash of its first line, if it ended its last
    problem = models.CharField(max_length=300, blank=True)

    objects = InboxQuerySet.as_manager()

    @property
    def name(self) -> str:
        return "".join(c if c.isprintable() else " " for c in unquote(self.path)).strip()[-200:]
