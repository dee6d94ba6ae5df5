"""Making a run live, and moving a live analysis on to another run or other channels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.dispatch import receiver

from apps.accounts.models import User
from apps.analyses.engines.inputs import Spec
from apps.analyses.engines.layout import Slot, flattened, grids_of, slots_of
from apps.analyses.filling import Sources, monitoring
from apps.analyses.live import backlog
from apps.analyses.models import Binding, Live, Run
from apps.core import measures
from apps.core.times import DAY, EARLIEST, LATEST, to_ms
from apps.instruments import instruments, signals
from apps.instruments.channels import from_template
from apps.instruments.kinds import ANALYSIS, Template
from apps.instruments.models import CalibrationInput, Channel, Instrument
from apps.readings import tallies
from apps.readings.models import Tally
from apps.readings.quality import Grader
from apps.sites.locking import locked
from apps.sites.models import StructureKind


@dataclass(frozen=True)
class Bound:
    channel: Channel
    less: float = 0


def bindable(run: Run) -> list[Slot]:
    return [slot for slot in slots_of(run.engine.inputs, run.inputs) if slot.spec.follows]


def needs_datum(spec: Spec, channel: Channel) -> bool:
    """A level on the site's datum is not the height or depth that a method asks for."""
    return channel.key in ("water_level", "level") and not spec.table


def datum_of(run: Run, spec: Spec) -> float | None:
    """In metres, where it is known: the water round a cofferdam is measured from its base."""
    is_of_cells = run.structure and run.structure.kind == StructureKind.COFFERDAM_CELL
    if not (
        is_of_cells and "cofferdam_cell" in run.engine.structures and spec.follows.endswith("water_level")
    ):
        return None
    given, outline = run.inputs.get("base_level"), Sources.of(run).outline
    return outline.base_level if given is None and outline else given


def suggested(run: Run) -> dict[str, Channel]:
    """The channel that each input was filled from, or that its row is named after."""
    sources = Sources.of(run)
    found = _down_a_profile(run, sources)
    for slot in bindable(run):
        follows = slot.spec.follows
        named = Channel.objects.of(run.site).at(slot.row_name) if slot.row_name else None
        if named and named.family:
            channel: Channel | None = named
        elif named:
            channel = monitoring.channel_for(named.instrument, follows, sources)
        elif "." not in slot.path and run.filled.get(slot.path, {}).get("is_used"):
            channel = monitoring.channel_for(monitoring.lone_instrument(follows, sources), follows, sources)
        else:
            channel = None
        if channel and measures.fits(channel.unit, slot.spec.unit):
            found[slot.path] = channel
    return found


def _down_a_profile(run: Run, sources: Sources) -> dict[str, Channel]:
    """A profile's rows have no names. Each has the run's instrument's sensor at its depth."""
    flat = flattened(run.engine.inputs, run.inputs)
    found: dict[str, Channel] = {}
    for grid in grids_of(run.engine.inputs):
        depths: list[float] = next(
            (flat[key] for key, spec in grid.columns.items() if spec.fill == "profile.depth"), []
        )
        for key, spec in grid.columns.items():
            if depths and spec.follows and (one := monitoring.lone_instrument(spec.follows, sources)):
                sensors = {each.depth: each for each in monitoring.channels_of(one, spec.follows)}
                found |= {
                    grid.path(key, row): sensors[depth]
                    for row, depth in enumerate(depths)
                    if depth in sensors and measures.fits(sensors[depth].unit, spec.unit)
                }
    return found


def free_code(run: Run) -> str:
    taken = set(run.site.instruments.filter(key__startswith="la").values_list("key", flat=True))
    return next(f"LA{number}" for number in range(1, len(taken) + 2) if f"la{number}" not in taken)


def make_live(
    run: Run, bound: Mapping[str, Bound], by: User | None, code: str = "", past_days: float = 30
) -> Live:
    """`past_days` of results are filled in, back from the latest reading. They raise no alerts."""
    _check(run, bound)
    if not 0 <= past_days <= 36_600:
        raise ValidationError({"past_days": "Give a number of days, from none to a century's."})
    instrument = Instrument(
        site=run.site,
        code=code or free_code(run),
        kind=ANALYSIS,
        description=run.title,
        structure=run.structure,
    )
    if outline := Sources.of(run).outline:
        instrument.x, instrument.y = _free_place(run, outline.centre)
    with locked(run.site_id):
        instruments.check(instrument)
        instrument.save()
        latest = _latest(bound)
        since = EARLIEST if latest is None else latest - round(past_days * DAY)
        live = Live.objects.create(instrument=instrument, since=since)
        _add_version(live, run, bound, by, EARLIEST)
        backlog.add(live.pk, since, LATEST, is_history=True)
    return live


def rebind(live: Live, run: Run, bound: Mapping[str, Bound], by: User | None) -> None:
    """From the latest reading on. Earlier results stay as they were worked out."""
    _check(run, bound)
    if run.method != live.current.run.method or run.site_id != live.instrument.site_id:
        raise ValidationError({"run": f"Choose a run of “{live.current.run.engine.title}” on this site."})
    with locked(run.site_id):
        start = max(_latest(bound) or EARLIEST, live.current.valid_from)
        _add_version(live, run, bound, by, start)
        _refuse_cycle(live.instrument.channels.all())
        backlog.add(live.pk, start, LATEST)


def _free_place(run: Run, centre: Sequence[float]) -> tuple[float, float]:
    """Beside the structure's other live analyses, so that each can be clicked."""
    others = run.site.instruments.filter(kind=ANALYSIS, structure=run.structure).count()
    return centre[0] + others * {"°": 3e-5, "ft": 8}.get(run.site.grid.unit, 2.5), centre[1]


def _latest(bound: Mapping[str, Bound]) -> int | None:
    inputs = Tally.objects.filter(pk__in=[each.channel.stored_id for each in bound.values()])
    return inputs.aggregate(latest=Max("last_time"))["latest"]


def _check(run: Run, bound: Mapping[str, Bound]) -> None:
    if not run.has_result or not run.engine.is_live:
        raise ValidationError({"run": "Only a finished run of a live method can follow the instruments."})
    if not bound:
        raise ValidationError({"bindings": "Choose a channel for at least one input."})
    slots = {slot.path: slot for slot in bindable(run)}
    for path, each in bound.items():
        if path not in slots:
            raise ValidationError(
                {"bindings": f"“{path}” cannot be bound. Use: {', '.join(list(slots)[:40])}."}
            )
        unit, channel = slots[path].spec.unit, each.channel
        if channel.instrument.site_id != run.site_id or not measures.fits(channel.unit, unit):
            raise ValidationError({path: f"Choose a channel of this site in a unit like {unit or 'none'}."})


def _add_version(live: Live, run: Run, bound: Mapping[str, Bound], by: User | None, start: int) -> None:
    day_zero = to_ms(run.day_zero) if run.day_zero else None
    records = [bound[slot.path].channel for slot in bindable(run) if slot.spec.history and slot.path in bound]
    if records and day_zero is None:
        firsts = [time for channel in records for time in Grader(channel.stored).first()["time"].tolist()]
        if not firsts:
            raise ValidationError(
                {"run": "Give the run a day 0, or wait for the first reading: its days count from one."}
            )
        day_zero = min(firsts)
    version = live.versions.create(run=run, valid_from=start, day_zero=day_zero, created_by=by)
    for path, each in bound.items():
        version.bindings.create(path=path, channel=each.channel, less=each.less)
        tallies.expect(each.channel.stored)
    backlog.keep_pace(version)
    for name, output in run.engine.outputs.items():
        if output.live and not live.instrument.channels.filter(name=name).exists():
            template = Template(name, output.label[:100], output.shown or output.unit)
            channel = from_template(live.instrument, template, is_main=not live.instrument.channels.exists())
            Tally.objects.create(channel=channel)


def _refuse_cycle(outputs: Any) -> None:
    """Follows everything that these channels are worked out from."""
    own = {channel.pk for channel in outputs}
    seen: set[int] = set()
    frontier = own
    while frontier:
        calibrated = CalibrationInput.objects.filter(
            calibration__channel__in=frontier, calibration__superseded_at=None
        )
        bound = Binding.objects.filter(version__live__instrument__channels__in=frontier)
        inputs = {
            followed or pk
            for uses in (calibrated, bound)
            for pk, followed in uses.values_list("channel", "channel__follows")
        }
        if inputs & own:
            raise ValidationError("A live analysis cannot depend on its own result. Choose other inputs.")
        frontier, seen = inputs - seen, seen | inputs


@receiver(signals.calibration_changed)
def _check_calibration(channel: Channel, **_: Any) -> None:
    if channel.instrument.is_analysis:
        raise ValidationError(
            f"{channel} is the result of a live analysis. Put a formula on another instrument."
        )
    if Live.objects.filter(instrument__site=channel.instrument.site_id).exists():
        _refuse_cycle([channel])
