import math
from dataclasses import astuple

from hypothesis import given, settings
from hypothesis import strategies as st

from apps.borings.formats.model import Refusal
from apps.borings.formats.soils import soil_of
from apps.borings.formats.values import number
from apps.borings.models import Soil

from .support import AGS3, GEF, GEOL, LOCA, bro_cpt, bro_record, group, read, spans

FILES = [
    LOCA + group("GEOL", GEOL, "BH1|0|1.5|CLAY", "BH1|1.5|3|SAND"),
    AGS3,
    GEF,
    bro_cpt(bro_record(0.5, 1), bro_record(0.52, 2)),
    "Hole,C1\nDepth;qc;fs\nm;MPa;kPa\n0,5;1,25;20\n1,0;2,5;30\n",
    "Hole,X,Y,Top (m),Base (m),Soil\nA,1,2,0,1,Clay\nA,1,2,1,3,Sand\n",
]


def numbers_in(value):
    if isinstance(value, list | tuple):
        return [number for item in value for number in numbers_in(item)]
    return [value] if isinstance(value, float) else []


@settings(max_examples=400)
@given(
    st.sampled_from(FILES),
    st.floats(0, 1),
    st.integers(0, 30),
    st.sampled_from(["", '"', ",", ";", "\n", "-", "1e999", "nan", "\x00", "#", "<", "*", "9" * 30]),
)
def test_damage_gives_finite_numbers_or_a_refusal_that_knows_its_cause(text, place, length, insert):
    start = int(place * len(text))
    try:
        ground = read(text[:start] + insert + text[start + length :])
    except Refusal as refusal:
        assert "laid out in a way" not in str(refusal), repr(refusal.__cause__)
    else:
        assert all(math.isfinite(number) for hole in ground.holes for number in numbers_in(astuple(hole)))


@given(st.lists(st.text('ab ,"\n6é', max_size=12).map(str.strip), min_size=1, max_size=4))
def test_any_description_survives_ags(descriptions):
    rows = [["BH1", top, top + 1, text] for top, text in enumerate(descriptions)]
    ground = read(LOCA + group("GEOL", GEOL, *rows))
    assert [stratum.description for stratum in ground.holes[0].strata] == descriptions


@given(st.integers(1, 27))
def test_an_ags_row_cut_anywhere_is_reported_and_spares_the_next(kept):
    row = '"DATA","BH1","0","1.25","CLAY"'
    ground = read(LOCA + group("GEOL", GEOL, "BH1|0|1.25|CLAY", "BH1|2|3|SAND").replace(row, row[: kept + 1]))
    assert spans(ground.holes[0]) == [(2, 3)]
    assert [problem.line for problem in ground.problems] == [8]


@given(st.lists(st.integers(1, 60_000), min_size=1, max_size=8), st.sampled_from([",.", ";,", "\t,", "\t."]))
def test_cone_readings_survive_any_separator_and_decimal_mark(kilopascals, marks):
    separator, mark = marks
    rows = [f"{index / 50:.2f}|{qc / 1000:.3f}" for index, qc in enumerate(kilopascals)]
    text = "\n".join(["Depth (m)|qc (MPa)", *rows]).replace(".", mark).replace("|", separator)
    assert read(text).holes[0].soundings[0].qc == [qc / 1000 for qc in kilopascals]


@given(st.text(max_size=30), st.text("0189KZsz", max_size=4))
def test_any_words_give_a_known_soil(description, legend):
    assert soil_of(description, legend) in Soil.values


def test_a_number_that_would_overflow_in_another_unit_is_no_number():
    assert [number(text) for text in ("-1e308", "1e30")] == [None, 1e30]
