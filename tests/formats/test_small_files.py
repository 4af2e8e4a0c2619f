"""TOML, launch1 decks and thrust tables."""

import pytest

import planner
from planner.formats.deck import read_deck
from planner.formats.thrust import read_thrust_table
from planner.formats.toml import read_toml
from tests.support import ROOT

DECK = (ROOT / "configs/examples/mars.in").read_text()
VALUES = (93, 28.5833, 279.4169, 185, 9.184, 23.08, 131.0, 20, 22, 0, 0, 11)


@pytest.mark.parametrize(
    "data",
    [
        'site = "ksc-39a"\r\ndays = 3\r\n'.encode("utf-16"),
        'site\xa0= "ksc-39a" # café\ndays = 3'.encode("cp1252"),
        b'Settings\nsite = "ksc-39a"\ndays = 3',
        "My launch plan\n\n  site = “ksc-39a”\n  days = 3".encode("utf-8-sig"),
    ],
)
def test_toml_as_people_save_it(tmp_path, data):
    (tmp_path / "a.toml").write_bytes(data)
    assert read_toml(tmp_path / "a.toml") == {"site": "ksc-39a", "days": 3}


@pytest.mark.parametrize(
    "text", ["days 3\nsite = 'a'", "Days 3\nsite = 'a'", "days = 3,5", "a = " + "[" * 5000]
)
def test_a_slip_in_toml_is_not_taken_for_a_title(tmp_path, text):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(planner.InputError, match="not valid TOML"):
        read_toml(tmp_path / "a.toml", ["days"])


@pytest.mark.parametrize(
    "text",
    [
        DECK,
        DECK.replace("azimuth, degrees", "45").replace("C3, km2/s2", "1,2,2003 was the old date"),
        DECK.replace("\n\n", "\n"),
        "A title\n\n" + DECK.replace("\n", "\n\n"),
        DECK.replace("9.184", "9.184d0 ! from the porkchop"),
        DECK.replace("28.5833", "28,5833"),
    ],
    ids=["clean", "numbers in annotations", "no blank lines", "spread out", "remark", "comma"],
)
def test_decks(tmp_path, text):
    (tmp_path / "a.in").write_text(text)
    deck = read_deck(tmp_path / "a.in")
    assert (deck.name, str(deck.day), deck.values) == ("Mars 2026", "2026-10-31", VALUES)


@pytest.mark.parametrize(
    ("line", "item"),
    [("9.184\n", "C3"), ("11\n", "injection true anomaly"), ("10,31,2026\n", "date")],
)
def test_a_deck_with_a_line_missing_names_it(cli, tmp_path, line, item):
    (tmp_path / "a.in").write_text(DECK.replace("\n" + line, "\n"))
    cli("depart", tmp_path / "a.in").assert_refused(item)


@pytest.mark.parametrize(
    "text",
    [
        "time_s,thrust_n,propellant_kg\n0,1500,2.5\n4,1500,0",
        "Motor 7\n\nTime (s);Thrust (kN);Propellant mass (kg)\n0;1,5;2,5\n;;\n4;1,5;0\n",
        'propellant_g\tt\tthrust\n2 500\t0\t"1,500.0"\n0\t4\t1500',
    ],
)
def test_thrust_tables(text):
    table = read_thrust_table(text, "motor")
    assert [*table.time_s, *table.thrust_n, *table.propellant_kg] == [0, 4, 1500, 1500, 2.5, 0]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("0,1,2\n5,1,1\n4,1,0", "line 4: the time 4 s is out of order"),
        ("0,1,0\n5,1,1", "mass rises"),
        ('0,"1,500",2\n5,1,1', "thousands mark"),
        ("0,1,2\n5,1", "has 2 cells"),
        ("0,0,2\n5,0,1", "no impulse"),
    ],
)
def test_thrust_tables_that_are_refused(rows, cause):
    with pytest.raises(planner.InputError, match=cause):
        read_thrust_table(f"time_s,thrust_n,propellant_kg\n{rows}", "motor")
