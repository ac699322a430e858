import math
import random

import pytest

from proctorlab.errors import InputError
from proctorlab.field.records import Place
from proctorlab.field.siting import Drawing, Fix, Pin, Tie, Whereabouts, how_far, place_on


def drawing(*ties):
    return Drawing(name="Site", picture="", preview="", width=800, height=400, ties=ties)


NORTH_UP = drawing(Tie(x=0, y=1, grid=(1000, 5000)), Tie(x=1, y=0, grid=(1200, 5100)))


def test_two_points_place_a_third():
    assert NORTH_UP.place_of((1050, 5075), None) == pytest.approx((0.25, 0.25))
    assert NORTH_UP.place_of((1201, 5075), None) is None
    assert NORTH_UP.place_of(None, Fix(latitude=51, longitude=0)) is None


def test_a_sheet_may_be_turned_any_way():
    chance = random.Random(13)
    for _ in range(100):
        turn, scale = chance.uniform(0, 2 * math.pi), chance.uniform(0.05, 5)

        def grid(x, y, turn=turn, scale=scale):
            right, up = 800 * x * scale, -400 * y * scale
            cos, sin = math.cos(turn), math.sin(turn)
            return 430_000 + right * cos - up * sin, 5_600_000 + right * sin + up * cos

        own = drawing(*(Tie(x=x, y=y, grid=grid(x, y)) for x, y in ((0.1, 0.2), (0.8, 0.7))))
        at = chance.random(), chance.random()
        assert own.place_of(grid(*at), None) == pytest.approx(at, abs=1e-8)


def test_a_fix_allows_for_the_shorter_degree_of_longitude():
    # At 60° a degree is 111,412 m north and 55,800 m east, so the sheet is 558 m by 279.
    ties = (Tie(x=x, y=1, fix=Fix(latitude=60, longitude=10 + x / 100)) for x in (0, 1))
    at = drawing(*ties).place_of(None, Fix(latitude=60.001, longitude=10.005))
    assert at == pytest.approx((0.5, 1 - 111.412 / 279), abs=1e-4)


def test_a_pin_outranks_coordinates_and_carries_over_to_a_tied_drawing():
    half = drawing(Tie(x=0, y=1, grid=(1000, 5000)), Tie(x=1, y=0, grid=(1100, 5050)))
    drawings, pin = {1: NORTH_UP, 2: half, 3: drawing()}, Pin(drawing=1, x=0.25, y=0.75)
    places = [place_on(own, drawings, pin, (1010, 5010), None) for own in drawings]
    assert places == [(0.25, 0.75), pytest.approx((0.5, 0.5)), None]


@pytest.mark.parametrize(
    "other",
    [Tie(x=0.01, y=1, grid=(9, 9)), Tie(x=1, y=0, grid=(0, 0)), Tie(x=1, y=0)],
)
def test_ties_that_cannot_fix_a_scale_are_refused(other):
    with pytest.raises(InputError, match=r"too close|both points"):
        drawing(Tie(x=0, y=1, grid=(0, 0)), other)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("3", 3),
        ("L3", 3),
        ("Lift #3", 3),
        ("3rd lift", 3),
        ("8 in", None),
        ("-1", None),
        ("2-3", None),
    ],
)
def test_a_lifts_number(text, number):
    assert Place(lift=text).lift_number() == number


def test_a_retest_is_held_to_its_spot_however_each_was_placed():
    # At the equator 0.001° is about 111 m, so the sheet is 445 m wide.
    corners = ((0, 1, (0, 0), 0, 0), (1, 1, (445, 0), 0, 0.004))
    ties = [Tie(x=x, y=y, grid=g, fix=Fix(latitude=n, longitude=e)) for x, y, g, n, e in corners]

    def at(share):
        return (
            Whereabouts(pin=Pin(drawing=1, x=share, y=1)),
            Whereabouts(pin=Pin(drawing=2, x=share, y=1)),
            Whereabouts(fix=Fix(latitude=0, longitude=0.004 * share, accuracy_m=5)),
            Whereabouts(grid=(445 * share, 0)),
        )

    drawings = dict.fromkeys((1, 2), drawing(*ties))
    for original in at(0.25):
        assert not any(how_far(drawings, original, retest) for retest in at(0.27))
        assert all(how_far(drawings, original, retest) for retest in at(0.5)[:3])
    inherited = at(0.25)[0]._replace(fix=at(0.5)[2].fix)
    assert "111 m" in how_far(drawings, at(0.25)[0], inherited)
