"""No object loses its zone or its screening by merging, by its name, or by the order of a file."""

import os
from dataclasses import replace

import numpy as np
import pytest

import planner
from planner.missions.blackouts import screening
from tests.support import assert_agrees, job
from tests.support.paths import START, csv_text, flight, near_misses, omm_text

SCALE = int(os.environ.get("PLANNER_TEST_SCALE", "1"))
PATH = csv_text(*flight("suborbital"))
CROSSING = list(near_misses("suborbital", 0, 600))
WINDOW = {"trajectory_text": PATH, "start": START, "minutes": 10}


def named(name, number, ahead_deg=0.0, orbit=CROSSING[0]):
    """On one orbit that crosses the path. A hundredth of a degree is 1.2 km."""
    anomaly_deg = (orbit.mean_anomaly_deg + ahead_deg) % 360
    return orbit._replace(name=name, number=number, mean_anomaly_deg=anomaly_deg)


def screened(*sets, **options):
    return planner.blackouts(**WINDOW, elements=omm_text(sets), **options)


def spans(result):
    return sorted(zip(result.seconds("open"), result.seconds("close"), strict=True))


def codes(result):
    return {message.code for message in result.messages}


def test_objects_with_the_same_elements_keep_the_largest_zone_in_any_order():
    sets = [named("SAT DEB", 1), named("SAT", 2), named("CREW DRAGON 20", 3)]
    alone = screened(sets[2])
    for order in (sets, sets[::-1]):
        result = screened(*order)
        assert spans(result) == spans(alone) != spans(screened(sets[1]))
        assert (result[0].number, result[0].kind, result.summary["docked"]) == (3, "crewed", 2)
    assert spans(screened(*sets, debris_km=300)) == spans(screened(sets[0], debris_km=300))


def test_a_module_far_from_its_station_is_screened_and_not_exempt_with_it():
    station = named("ISS (ZARYA)", 25544, ahead_deg=90)
    module = named("ISS (PIRS)", 26908)
    for exempt in (None, "ISS"):
        result = screened(station, module, exempt=exempt)
        assert spans(result) == spans(screened(module)) and result.summary["docked"] == 0
    with pytest.raises(planner.InputError):
        screened(module, exempt="ISS")


def test_a_docked_craft_closes_what_its_own_zone_does():
    station = named("ISS (ZARYA)", 25544)
    ship = named("SOYUZ-MS 40", 60000, ahead_deg=0.03)
    ((station_opens_s, station_closes_s),) = spans(screened(station))
    ((ship_opens_s, _),) = spans(screened(ship))
    result = screened(station, ship)
    assert ship_opens_s < station_opens_s - 0.2
    assert spans(result) == [(ship_opens_s, station_closes_s)] and result[0].number == 25544


def test_an_exemption_spreads_only_through_a_station():
    cubesat = named("CUBESAT", 60001)
    for other in (named("ISS (ZARYA)", 25544), named("CREW DRAGON 20", 3), named("TWIN", 60002)):
        result = screened(cubesat, other, exempt="CUBESAT")
        assert spans(result) == spans(screened(other)) and result.summary["exempt"] == ["CUBESAT"]
    result = screened(cubesat, named("ISS (ZARYA)", 25544), exempt="ISS")
    assert len(result) == 0 and result.summary["exempt_with"] == ["CUBESAT"]


def test_any_object_can_be_made_crewed():
    sets = [named("TOURIST 1", 1), named("TOURIST 2", 2, 5), named("SAT", 3, -5)]
    truth = screened(named("SHENZHOU", 1), named("SHENZHOU", 2, 5), sets[2])
    for crewed in ([1, "tourist 2"], "tourist"):
        assert spans(screened(*sets, crewed=crewed)) == spans(truth) != spans(screened(*sets))
    with pytest.raises(planner.InputError) as refusal:
        screened(*sets, crewed=4)
    assert (refusal.value.code, refusal.value.field) == ("unknown_target", "crewed")


def test_sets_of_one_number_that_disagree_are_each_screened():
    one = named("TBA", 99999)
    other = named("TBA", 99999, orbit=CROSSING[3])
    result = screened(one, other)
    assert spans(result) == sorted(spans(screened(one)) + spans(screened(other)))
    assert "inconsistent_orbit" in codes(result)
    assert spans(screened(one, one)) == spans(screened(one))


def test_a_name_in_one_file_protects_the_object_in_another(tmp_path):
    newer = named("", 60000)
    older = newer._replace(name="CREW DRAGON 20", epoch_s=newer.epoch_s - 3 * 86400)
    (tmp_path / "older.csv").write_text(omm_text([older]))
    assert screened(newer, catalog=tmp_path / "older.csv")["kind"].tolist() == ["crewed"]
    assert "unnamed_objects" in codes(screened(newer))


def test_a_catalogue_is_told_what_it_lacks(monkeypatch):
    sets = [named("ISS (ZARYA)", 25544), named("SAT DEB", 1, 5), named("SL-4 R/B", 2, 10)]
    assert "incomplete_catalogue" in codes(screened(*sets))
    monkeypatch.setattr("planner.missions.blackouts.messages._FEWEST_DEBRIS", 1)
    monkeypatch.setattr("planner.missions.blackouts.messages._FEWEST_ROCKET_BODIES", 1)
    assert "incomplete_catalogue" not in codes(screened(*sets))
    for lacking in sets:
        assert "incomplete_catalogue" in codes(screened(*set(sets) - {lacking}))


@pytest.mark.parametrize("seed", range(3 * SCALE))
def test_shuffling_a_catalogue_among_files_changes_no_closure(seed, tmp_path):
    """Its objects share names, numbers and elements, or fly within a few km of each other."""
    random = np.random.default_rng(seed)
    names = ["", "SAT", "SAT DEB", "SL-4 R/B", "CREW DRAGON", "ISS (ZARYA)", "ISS (NAUKA)", "CSS"]
    sets = [
        named(
            str(random.choice(names)),
            int(random.choice([25544, 48274, 99999, *range(1, 12)])),
            ahead_deg=random.choice([0, 0, 0.01, 0.03, 0.06, 2]),
            orbit=CROSSING[random.integers(4)],
        )
        for _ in range(25)
    ]
    whole = screened(*sets)
    shuffled = [sets[index] for index in random.permutation(len(sets))]
    files = [tmp_path / "one.csv", tmp_path / "two.csv"]
    files[0].write_text(omm_text(shuffled[:15]))
    files[1].write_text(omm_text(shuffled[10:]))
    parted = planner.blackouts(**WINDOW, catalog=files)
    assert len(whole) and parted.to_text("csv") == whole.to_text("csv")
    assert parted.summary == whole.summary


MERGED = WINDOW | {
    "elements": omm_text([named("SAT", 1), named("CREW DRAGON", 2), named("ISS", 25544, 0.02)])
}


def test_the_cross_check_agrees_on_a_row_of_several_objects():
    assert_agrees(job("compare blackouts", **MERGED))


@pytest.mark.parametrize("lost", ["zone", "object"])
def test_the_cross_check_finds_what_a_merge_loses(monkeypatch, lost):
    find_population = screening.find_population

    def faulty(*arguments):
        population = find_population(*arguments)
        if lost == "zone":
            return replace(population, kinds=["payload"] * 3)
        return replace(population, sets=population.sets[:1], kinds=["payload"], hosts=[0])

    monkeypatch.setattr(screening, "find_population", faulty)
    failed = [row.quantity for row in job("compare blackouts", **MERGED) if not row.agrees]
    assert failed == ["closed, but called clear"]
