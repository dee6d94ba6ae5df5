import numpy as np
import pytest

from apps.analyses.engines import NotConverged, calculate, find_method
from apps.analyses.engines.methods.unsaturated_consolidation import newton, reading
from apps.analyses.engines.methods.unsaturated_consolidation.equations import Model, Step
from apps.analyses.engines.methods.unsaturated_consolidation.examples import TRENCH, TUBE
from apps.analyses.engines.methods.unsaturated_consolidation.inputs import Ground
from apps.analyses.engines.methods.unsaturated_consolidation.skeleton import invariants, respond
from apps.analyses.engines.reporting import record
from tests.engines.comparisons.unsaturated_consolidation import (
    BARCELONA,
    CONSTRAINED,
    ELASTIC,
    LOADED,
    SHARED,
    barcelona_point,
    run,
    solved,
    with_soil,
)
from tests.engines.support import refusals
from tests.engines.test_every_method import shown_whole

NAME = "unsaturated-consolidation"
COARSE = {"divisions": 4, "steps": 12}
SATURATED = LOADED | COARSE | {"water_depth": 0}
PLASTIC = SATURATED | SHARED | {"layers": [BARCELONA]}
PIT = COARSE | {"problem": "trench", "width": 20, "face_depth": 6, "duration": 100, "water_depth": 2}
PIT |= {"layers": [ELASTIC | {"permeability": 1e-6}], "surface": "sealed"}
FLOODED = LOADED | COARSE | SHARED | {"layers": [BARCELONA | {"thickness": 2}], "initial_suction": 150}
FLOODED |= {
    "stages": [{"day": 5, "pressure": 150}, {"day": 10, "pressure": 150, "suction": 0}],
    "duration": 300,
}


def test_the_papers_tube_behaves_as_the_paper_says():
    solution = solved(TUBE, divisions=6, steps=16)
    model, loaded = solution.model, [each for each in solution.records if each.load == 100]
    for pressure in (reading.water_rise, reading.air_pressure):
        assert pressure(model, loaded[0]).min() > 1
        assert np.abs(pressure(model, solution.final)).max() < 0.01
    wall = [reading.movement(model, each)[0] for each in loaded]
    assert np.diff(wall).min() > -1e-5 and wall[-1] > 1.2 * wall[0]
    first, last = loaded[0].plastic_strain[0], loaded[-1].plastic_strain[0]
    assert last.argmax() == 0 and last[0] > first[0] and last[-1] == 0


def test_the_slopes_of_every_equation_match_finite_differences():
    given = PLASTIC | {"problem": "circle", "width": 10, "load_width": 6, "water_depth": 5}
    model = Model(
        Ground.read(given | {"non_associated": True, "drying_stress_rate": -1e-3, "permeability_exponent": 2})
    )
    mesh, chance, step = model.mesh, np.random.default_rng(0), Step(50, 2)
    size = np.full(mesh.size, 0.005)
    size[mesh.water] = size[mesh.air] = 3
    at, along = (
        model.start.unknowns + size * chance.normal(size=mesh.size),
        size * chance.normal(size=mesh.size),
    )
    found = model.balance(model.start, at, step)
    assert found.state.plastic_strain.any()
    ahead, behind = (model.balance(model.start, at + each * along, step).residual for each in (1e-6, -1e-6))
    slope = model.gathered(found.slopes @ along[mesh.unknowns][..., None])
    assert slope == pytest.approx((ahead - behind) / 2e-6, rel=1e-4, abs=1e-6)


def test_any_trial_stress_returns_to_the_yield_surface():
    chance, soil = np.random.default_rng(1), barcelona_point().only(np.zeros(2000, int))
    suction = chance.uniform(0, 300, 2000)
    start, strain = np.tile([60.0, 60, 60, 0], (2000, 1)), 0.02 * chance.normal(size=(2000, 4))
    found = respond(soil, start, np.full(2000, 120.0), strain, suction, 0 * suction)
    mean, shear = invariants(found.stress)
    tip = soil.yield_stress(found.preconsolidation, suction)
    outside = (shear**2 - 1.1**2 * (mean + 0.6 * suction) * (tip - mean)) / tip**2
    assert outside.max() < 1e-8
    assert np.abs(outside[found.plastic_strain.any(axis=1)]).max() < 1e-8


def test_layers_settle_by_the_sum_of_their_compressions():
    layers = [ELASTIC | {"thickness": 3}, ELASTIC | {"thickness": 7, "modulus": 20_000, "permeability": 1e-9}]
    assert run(SATURATED, layers=layers)["final_settlement"] == pytest.approx(650 / CONSTRAINED, rel=1e-3)


def test_a_drained_base_is_four_times_as_quick_and_a_sealed_layer_never_consolidates():
    one_way = run(SATURATED, duration=20, steps=30)["settlement"]
    assert run(SATURATED, duration=5, steps=30, drained_base=True)["settlement"] == pytest.approx(
        one_way, rel=0.02
    )
    sealed = run(SATURATED, surface="sealed")
    assert sealed["final_settlement"] == pytest.approx(sealed["immediate_settlement"], rel=1e-3)


def test_a_sudden_load_on_saturated_soil_does_not_overshoot():
    assert 99 < run(SATURATED, duration=0.01)["water_pressure_rise"] <= 100


def test_ground_at_rest_stays_at_rest():
    found = calculate(NAME, PLASTIC | {"water_depth": 4, "stages": []})
    assert found.outputs["greatest_movement"] < 1e-9
    assert any("Nothing loads" in each for each in found.warnings)


def test_wetting_collapses_barcelona_soil_and_swells_elastic_soil():
    dry = run(FLOODED, stages=FLOODED["stages"][:1])["settlement"]
    wet = run(FLOODED)
    assert wet["settlement"] > 1.5 * dry
    assert wet["water_balance_error"] < 1e-4 and wet["air_balance_error"] < 1e-4
    elastic = calculate(NAME, with_soil(FLOODED, model="elastic") | {"stages": [{"day": 1, "suction": 0}]})
    assert elastic.outputs["heave"] > 0
    assert all(
        any(words in each for each in elastic.warnings) for words in ("only swell", "not used", "not at rest")
    )


def test_trapped_air_holds_the_soil_up_and_is_warned_of():
    given = LOADED | COARSE | {"initial_suction": 15, "stages": [{"day": 0, "pressure": 300}], "duration": 1}
    trapped = calculate(NAME, given | {"airtight": True})
    assert trapped.outputs["settlement"] < 0.9 * run(given)["settlement"]
    assert any("trapped" in each for each in trapped.warnings)


def test_a_trench_above_the_water_table_takes_no_water_and_gives_none():
    found = run(PIT, water_depth=7)
    assert found["outflow_per_metre"] == 0
    assert (
        found["greatest_movement"] < 0.012 * 6 * 10 / CONSTRAINED
    )  # the air at the face loses its own weight
    assert 0 < run(PIT, face_depth=4)["outflow_per_metre"] < run(PIT)["outflow_per_metre"]


def test_a_very_wide_shaft_is_a_trench():
    given = PIT | {
        "width": 2,
        "face_depth": 0.6,
        "water_depth": 0.2,
        "layers": [PIT["layers"][0] | {"thickness": 1}],
    }
    shaft = run(given, problem="shaft", radius=100)["outflow"]
    assert shaft / (200 * np.pi) == pytest.approx(run(given)["outflow_per_metre"], rel=0.015)


def test_the_check_counts_settlement_that_is_still_to_come():
    found = calculate(NAME, SATURATED | {"duration": 1, "allowable_movement": "50 mm"})
    assert found.outputs["settlement"] < 0.05 and not found.checks[0].passed


def test_the_check_counts_a_peak_that_swelling_later_hides():
    found = run(FLOODED)
    assert found["greatest_movement"] > found["final_settlement"]


def test_named_points_get_predictions_and_every_kind_of_problem_draws():
    points = [
        {"name": "P1", "distance": 0, "depth": 5},
        {"name": "S1", "kind": "settlement_point", "distance": 0},
    ]
    method = find_method(NAME)
    strip = method.run(SATURATED | {"width": 20, "load_width": 8, "points": points})
    pressure, settled = strip.predictions
    assert (pressure.instrument, pressure.channel) == ("P1", "piezometer.pore_pressure")
    assert pressure.values[0] > pressure.values[-1] == pytest.approx(9.81 * 5, abs=1)
    assert settled.values[-1] == pytest.approx(strip.outputs["settlement"])
    for result in (strip, method.run(TUBE | COARSE), method.run(SATURATED)):
        shown_whole(record(method, result), "us")


def test_a_load_past_failure_stops_and_says_so():
    with pytest.raises(NotConverged, match="may be failing"):
        run(PLASTIC, width=20, load_width=4, stages=[{"day": 0, "pressure": 1000}])


def test_a_run_that_uses_up_its_work_stops(monkeypatch):
    monkeypatch.setattr(newton, "MOST_WORK", 7000)
    with pytest.raises(NotConverged, match="too long"):
        run(FLOODED)


@pytest.mark.parametrize(
    ("given", "field"),
    [
        (with_soil(TUBE, compression_slope=0.014), "layers.0.compression_slope"),
        (TUBE | {"stiffening_rate": 16_400}, "stiffening_rate"),
        (TUBE | {"radius": None}, "radius"),
        (TUBE | {"water_depth": 1}, "water_depth"),
        (TUBE | {"overburden": 0, "initial_suction": 0}, "overburden"),
        (with_soil(TUBE, critical_slope=None), "layers.0.critical_slope"),
        (TRENCH | {"face_depth": 11}, "face_depth"),
        (TRENCH | {"load_width": 2}, "load_width"),
        (TRENCH | {"points": [{"distance": 11}]}, "points.0.distance"),
        (SATURATED | {"water_depth": None}, "initial_suction"),
        (SATURATED | {"stages": [{"day": 5}, {"day": 2}]}, "stages.1.day"),
        (SATURATED | {"surface": "sealed", "stages": [{"day": 5, "suction": 0}]}, "stages.0.suction"),
        (SATURATED | {"stages": [{"day": 5, "pressure": -10}]}, "stages.0.pressure"),
        (with_soil(PLASTIC, unit_weight=5), "layers.0.unit_weight"),
        (TRENCH | {"divisions": 24, "steps": 100, "stages": [{"day": n} for n in range(1, 12)]}, "steps"),
    ],
)
def test_inputs_that_cannot_work_are_refused(given, field):
    assert list(refusals(NAME, **given)) == [field]
