"""The anchored excavation: its plan, instruments, limits and files."""

from functools import partial

import shapely

from apps.dashboards.models import TileKind
from apps.demo import curves, writers
from apps.demo.building import Builder, Story, band
from apps.demo.excavation import ground
from apps.demo.excavation.analyses import analyse
from apps.demo.excavation.borings import add_borings
from apps.demo.excavation.ground import ANCHORS, CASING_DEPTHS, GROUND_LEVEL, PIEZOMETERS, STUDS
from apps.demo.excavation.programme import plan
from apps.demo.feeds import WEEK_HOURS, Column, Feed
from apps.ingest.models import Mapping
from apps.ingest.sources import slug_of
from apps.instruments.calibrations import calibrate
from apps.instruments.channels import add_channel
from apps.instruments.instruments import depth_label
from apps.instruments.models import Calibration
from apps.readings import table
from apps.sites.models import Structure
from apps.workflows.setups.inclinometers import set_baseline

FACES = {"A0": 1, "A180": -1}

LOGGER = Feed(
    "Simulated site logger",
    "simulated_harrowmere.dat",
    "UTC",
    writers.toa5,
    [
        Column("BattV", "Volts", "LOG1.battery", curves.solar_battery, 2),
        Column("Baro", "hPa", "LOG1.air_pressure", curves.air_pressure, 1),
        *(Column(f"{p.code}_Freq", "Hz", f"{p.code}.frequency", p.frequency, 2) for p in PIEZOMETERS),
        *(Column(f"{p.code}_Therm", "Ohm", f"{p.code}.resistance", p.resistance, 1) for p in PIEZOMETERS),
        *(Column(f"{a.code}_Load", "kN", f"{a.code}.load", a.load, 1) for a in ANCHORS),
    ],
    every_hours=2,
    gaps=[(44.6, 47.4)],
)
LEVELLING = Feed(
    "Simulated levelling",
    "simulated_levelling.csv",
    "Europe/London",
    writers.table,
    [Column(stud.code, "mm", f"{stud.code}.settlement", stud.settlement, 1) for stud in STUDS],
    every_hours=WEEK_HOURS,
    at_hours=(9, 57, 105),
)
SURVEYS = Feed(
    "Simulated inclinometer probe",
    "simulated_IN1.csv",
    "Europe/London",
    writers.probe_surveys,
    [
        Column(f"{face} {z}", "", f"IN1.{face.lower()}_{z}", partial(ground.probe_reading, z, sign), 0, z)
        for z in CASING_DEPTHS
        for face, sign in FACES.items()
    ],
    every_hours=WEEK_HOURS,
    at_hours=(34.5,),
)


def build(site: Builder) -> None:
    pit = shapely.box(0, 0, 64, 36)
    dig = site.structure("Basement dig", "excavation", pit, GROUND_LEVEL, GROUND_LEVEL - 9)
    outline = [(32, 36), (64, 36), (64, 0), (0, 0), (0, 36), (32, 36)]
    wall = site.structure(
        "Diaphragm wall", "wall", shapely.LineString(outline), GROUND_LEVEL, GROUND_LEVEL - 17
    )
    anchors = site.structure("Ground anchors", "anchor", _tendons(), 6, -1.5)
    maltings = site.structure(
        "Old maltings", "building", shapely.box(20, 45, 48, 59) | shapely.box(40, 59, 48, 70), 17, 6.8
    )
    lane = site.structure(
        "Tanpit Lane", "road", band([(-75, -20), (-30, -12), (60, -12), (95, -10), (130, 8)], 7)
    )
    site.structure("Canal", "water", band([(-36, -70), (-26, -10), (-26, 45), (-42, 115)], 11))
    _logger(site)
    _piezometers(site, dig, wall)
    _load_cells(site, anchors)
    _studs(site, maltings, lane)
    _inclinometer(site, wall)
    add_borings(site)
    site.dashboard(
        "North wall",
        site.tile(TileKind.ANCHORS),
        site.tile(TileKind.TREND, channels="LC3.share", title="The anchor that is losing load"),
        site.tile(TileKind.TREND, channels="SP1 SP2 SP3 SP4", title="Settlement of the maltings"),
        site.tile(TileKind.TREND, channels="IN1.worst", title="Movement of the wall"),
        site.tile(TileKind.TREND, channels="PZ5 PZ6", title="Pressure below formation"),
        site.tile(TileKind.ALERTS),
    )


def _tendons() -> shapely.Geometry:
    along, across = range(4, 64, 4), range(4, 36, 4)
    return shapely.MultiLineString(
        [[(x, y), (x, y + reach)] for x in along for y, reach in ((36, 15), (0, -15))]
        + [[(x, y), (x + reach, y)] for y in across for x, reach in ((64, 15), (0, -15))]
    )


def _logger(site: Builder) -> None:
    logger = site.instrument("LOG1", "generic", (72, 42), 9.2, "Site logger, with its barometer", bare=True)
    add_channel(logger, "air_pressure", "hPa", plausible_min=850, plausible_max=1100)
    add_channel(logger, "battery", "V", low_battery=11.8)


def _piezometers(site: Builder, dig: Structure, wall: Structure) -> None:
    barometer = site.channel("LOG1.air_pressure")
    for each in PIEZOMETERS:
        piezometer = site.instrument(
            each.code,
            "piezometer",
            each.place,
            each.tip,
            each.description,
            structure=dig if each.is_inside else wall,
            serial=f"SIM-{each.zero_reading}",
        )
        frequency, resistance, temperature = (
            add_channel(piezometer, name) for name in ("frequency", "resistance", "temperature")
        )
        reason = "Simulated certificate, with the zero read on site."
        calibrate(temperature, "thermistor", {}, {"resistance": resistance}, by=site.user, reason=reason)
        certificate = {
            "gauge_factor": each.gauge_factor,
            "zero_reading": each.zero_reading,
            "thermal_factor": each.thermal_factor,
            "zero_temperature": ground.ZERO_TEMPERATURE,
            "zero_barometer": ground.ZERO_BAROMETER,
            "barometer_unit": "hPa",
        }
        inputs = {"raw": frequency, "temperature": temperature, "barometer": barometer}
        calibrate(site.channel(each.code), "vw_linear", certificate, inputs, by=site.user, reason=reason)
        if each.is_inside:
            site.limit(
                f"{each.code}.pore_pressure",
                "The base may heave. Start the standby pump and check the wells. At red, clear the dig and "
                "call the designer.",
                amber=54,
                red=66,
                deadband=2,
                valid_from=site.moment(ground.DIGS[-1][0] + 2),
            )
        else:
            site.limit(
                f"{each.code}.water_level",
                "Drawdown outside the wall settles the neighbours. Look for leaking panel joints and level "
                "the maltings. At red, throttle the wells and start recharge.",
                direction="below",
                amber=4.3,
                red=3.8,
                deadband=0.1,
            )


def _load_cells(site: Builder, anchors: Structure) -> None:
    for each in ANCHORS:
        site.instrument(
            each.code,
            "anchor_load_cell",
            each.place,
            each.level,
            each.description,
            structure=anchors,
            lock_off=each.lock_off,
        )
        site.limit(
            f"{each.code}.share",
            "The anchor is losing or gaining load. Do a lift-off test before trusting the cell.",
            direction="both",
            amber=115,
            red=125,
            amber_low=90,
            red_low=80,
            deadband=1.5,
        )


def _studs(site: Builder, maltings: Structure, lane: Structure) -> None:
    for each in STUDS:
        on_building = each.place[1] > 0
        site.instrument(
            each.code,
            "settlement_point",
            each.place,
            GROUND_LEVEL + (0.45 if on_building else 0.1),
            each.description,
            structure=maltings if on_building else lane,
            interval_hours=96,
        )
        site.limit(
            each.code,
            "Level daily and inspect for cracks. At red, stop digging and tell the owner.",
            amber=15 if on_building else 20,
            red=25 if on_building else 30,
            deadband=1,
        )
    front, back = site.channel("SP2"), site.channel("SP4")
    tilt = add_channel(
        front.instrument, "tilt", "mm/m", label="Tilt from SP4", convention="Towards the dig is positive"
    )
    calibrate(tilt, "tilt", {"distance": 14}, {"a": front, "b": back}, by=site.user)
    site.limit(
        "SP2.tilt",
        "Amber is 1 in 1000: have the maltings inspected. Red is 1 in 500: stop digging and prop the wall.",
        amber=1,
        red=2,
        deadband=0.05,
    )


def _inclinometer(site: Builder, wall: Structure) -> None:
    casing = site.instrument(
        "IN1",
        "inclinometer",
        (39, 36),
        GROUND_LEVEL,
        "In the north wall, with A0 towards the dig",
        structure=wall,
        interval_hours=WEEK_HOURS + 48,
    )
    for depth in CASING_DEPTHS:
        for face in FACES:
            family = face.lower()
            label = depth_label(face, depth)
            add_channel(casing, f"{family}_{depth}", family=family, depth=depth, label=label, is_raw=True)
    site.limit(
        "IN1.worst",
        "Survey daily and compare with the anchor loads. At red, stop digging and backfill against the wall.",
        amber=25,
        red=35,
        deadband=1,
    )


def take_baseline(site: Builder) -> None:
    """The first survey. The casing is found through its source, since people may rename it."""
    mapping = Mapping.objects.filter(source__site=site.site, source__slug=slug_of(SURVEYS.name)).first()
    if mapping is None or mapping.channel is None:
        return
    casing, first = mapping.channel.instrument, table.read(mapping.channel.pk, most=1)
    if len(first) and not Calibration.objects.filter(channel__instrument=casing).exists():
        at = int(first["time"][0])
        set_baseline(casing, at, constant=ground.PROBE_CONSTANT, reason="Before digging.", by=site.user)


EXCAVATION = Story(
    "harrowmere",
    {
        "name": "Harrowmere Wharf basement",
        "description": "A simulated site. A 9 m dig behind an anchored diaphragm wall has reached formation, "
        "9 m from an old maltings. The anchor at LC3 is losing load, and the wall and the building behind "
        "it have begun to follow.",
        "timezone": "Europe/London",
        "crs": "EPSG:27700",
        "datum": "OD",
    },
    origin=(485640, 377180),
    turn=17,
    days=120,
    feeds=(LOGGER, LEVELLING, SURVEYS),
    build=build,
    analyse=analyse,
    plan=plan,
    follow_up=take_baseline,
)
