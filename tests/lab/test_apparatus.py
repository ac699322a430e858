"""Methods, equipment (the energy problems of USDA SCS Module 5 Part E) and oversize."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import PCF, curve_of, finding, published

from proctorlab.lab import Equipment, Oversize, method_named
from proctorlab.lab.equipment import check_equipment, delivered_energy
from proctorlab.lab.method_names import recognise_method
from proctorlab.lab.methods import METHODS
from proctorlab.units import BY_SYMBOL

FOOT_POUNDS = 0.04788026
D698 = method_named("d698-a")


@pytest.mark.parametrize(
    ("key", "energy"),
    [
        ("d698-a", 592.7),
        ("d698-b", 12375 * FOOT_POUNDS),
        ("d1557-a", 2696),
        ("d698-c", 590),
        ("is-light-1000", 593.0),
        ("is-heavy-1000", 2704),
        ("t180-d", 2681),
        ("bs-light-1l", 596),
        ("bs-heavy-cbr", 2671),
        ("en-standard-b", 592),
        ("en-modified-c", 2643),
        ("jodhpur", 613),
        ("as-modified-a", 2703),
        ("as-standard-b", 596),
        ("bs-heavy", 2682),
        # m g h × layers × blows / V
        ("west-african", 4.5 * 9.81 * 0.457 * 50 / 1),
        ("nf-normal-933", 2.49 * 9.81 * 0.305 * 75 / 0.933),
        ("nf-modified-933", 4.535 * 9.81 * 0.457 * 125 / 0.933),
        ("nbr-normal-1000", 2.5 * 9.81 * 0.305 * 78 / 1),
        ("nbr-intermediate", 4.536 * 9.81 * 0.457 * 130 / 2.085),
        ("nbr-modified-2085", 4.536 * 9.81 * 0.457 * 275 / 2.085),
        ("inv-e141-a", 12375 * FOOT_POUNDS),
        ("tex-113-e", 13.26 * 1728 * FOOT_POUNDS),
    ],
)
def test_energy(key, energy):
    assert METHODS[key].energy_kJ_m3 == published(energy)


@pytest.mark.parametrize(
    ("measured", "energy", "change", "faults"),
    [
        ({"mould_volume_cm3": 0.03382 * 28316.85}, 12197, "-1.44", 1),
        ({"rammer_g": 5.42 * 453.59237}, 12195, "-1.45", 1),
        (
            {"mould_volume_cm3": 0.03382 * 28316.85, "rammer_g": 5.42 * 453.59237},
            12019.5,
            "-2.87",
            2,
        ),
        ({"drop_m": 12.5 * 0.0254}, 12890.6, "+4.17", 1),
        ({"overfill_m": 7 / 16 * 0.0254}, 11296.7, "-8.71", 1),
    ],
)
def test_energy_out_of_tolerance(measured, energy, change, faults):
    equipment = Equipment(**measured)
    assert delivered_energy(D698, equipment) / FOOT_POUNDS == pytest.approx(energy, abs=0.5)
    found = check_equipment(D698, equipment)
    assert len(found) == faults and f"{change} %" in found[0].message


def test_equipment_on_its_limits_passes():
    equipment = Equipment(
        rammer_g=5.52 * 453.59237, overfill_m=0.00635, oven_C=115, fillings=1000, blows=25
    )
    assert check_equipment(D698, equipment) == []


@pytest.mark.parametrize(
    "fault",
    [
        {"oven_C": 110, "hydrated_minerals": True},
        {"blows": 24},
        {"overfill_m": -0.001},
        {"fillings": 1001},
        {"tin_balance_g": 0.1},
        {"rammer_face_m": 0.0505},
    ],
)
def test_procedure_faults(fault):
    assert [found.code for found in check_equipment(D698, Equipment(**fault))] == ["equipment"]


@pytest.mark.parametrize(
    ("key", "measured", "passes"),
    [
        ("t99-a", {"rammer_face_m": 0.05042}, True),
        ("t99-a", {"rammer_face_m": 0.05105}, True),
        ("t180-d", {"rammer_face_m": 0.0504}, False),
        ("t180-d", {"rammer_face_m": 0.0511}, False),
        ("is-light-1000", {"oven_C": 105}, True),
        ("is-light-1000", {"oven_C": 112}, False),
        ("is-light-1000", {"oven_C": 60, "hydrated_minerals": True}, True),
        ("is-heavy-2250", {"blows": 55}, True),
        ("is-heavy-2250", {"blows": 56}, True),
        ("is-heavy-2250", {"blows": 54}, False),
    ],
)
def test_limits_of_other_standards(key, measured, passes):
    assert (check_equipment(METHODS[key], Equipment(**measured)) == []) == passes


def test_what_is_unsettled_is_said():
    assert "55 or 56" in METHODS["is-light-2250"].unconfirmed
    second_hand = ("nf-", "nbr-", "din-", "inv-", "une-", "tex-", "west-")
    assert all(m.unconfirmed for key, m in METHODS.items() if key.startswith(second_hand))


@pytest.mark.parametrize(("dry_pct", "suits"), [(22, True), (23, False)])
def test_australian_stones_are_counted_by_wet_mass(dry_pct, suits):
    # 22 × 1.02 / (22 × 1.02 + 78 × 1.16) is 19.9 %; with 23 and 77 it is 20.8 %.
    stones = Oversize(retained_pct=dry_pct, sieve_mm=37.5)
    waters, densities = [12, 14, 16, 18, 20], [1.66, 1.73, 1.77, 1.73, 1.66]
    curve = curve_of(waters, densities, method="as-standard-b", oversize=stones)
    assert curve.steps[7].result == ("passed" if suits else "failed")


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("ASTM D 698-12 (2021) Method C", "d698-c"),
        ("AASHTO T-180 D", "t180-d"),
        ("D1557B", "d1557-b"),
        ("ASTM D698", "d698"),
        ("Proctor modificado", "modified"),
        ("IS 2720 (Part VIII)", "is-heavy"),
        ("BS 1377:part 4:1990: clause 3.4", "bs-light-cbr"),
        ("IS 2720 Part 7", "is-light"),
        ("British Standard, 4.5 kg rammer", "bs-heavy"),
        ("AS 1289.5.2.1", "as-modified"),
        ("D698 / D1557", None),
        ("BS 1377", None),
        ("dry preparation", None),
    ],
)
def test_method_names(text, key):
    assert (recognise_method(text) and recognise_method(text).key) == key


def test_every_method_is_known_by_its_own_name():
    assert [key for key, method in METHODS.items() if recognise_method(method.name) != method] == []


@pytest.mark.parametrize(
    ("key", "unit", "density", "water"),
    [
        ("d698", "pcf", "118.4", "12.8"),
        ("bs-light", "Mg/m³", "1.90", "13"),
        ("t99", "kg/m³", "1896", "12.8"),
        ("as-standard", "t/m³", "1.90", "13.0"),
    ],
)
def test_reporting_precision(key, unit, density, water):
    precision = METHODS[key].precision
    assert (str(precision.density(1.896, BY_SYMBOL[unit])), str(precision.water(12.82))) == (
        density,
        water,
    )


def test_oversize_both_ways():
    # 1/(0.73/1.880 + 0.27/2.697) = 2.04746; 2 × 0.73/(1 − 2 × 0.27/2.697) = 1.8255
    stones = Oversize(retained_pct=27, gs=2.697, water_content_pct=2.1)
    assert stones.to_whole(1.880, 13.2) == pytest.approx((2.04746, 10.203), abs=1e-5)
    assert stones.to_whole(117.3 * PCF, 13.2)[0] / PCF == published(127.8)
    assert stones.to_fine(2.0, 10.0) == pytest.approx((1.8255, 12.922), abs=1e-3)


@given(st.floats(0, 40), st.floats(1.3, 2.2), st.floats(3, 30))
def test_oversize_corrections_undo_each_other(retained, density, water):
    stones = Oversize(retained_pct=retained)
    assert stones.to_fine(*stones.to_whole(density, water)) == pytest.approx((density, water))


@pytest.mark.parametrize(("sieve", "corrected"), [(4.75, True), (19, False)])
def test_correction_is_withheld_beyond_its_limit(sieve, corrected):
    stones = Oversize(retained_pct=35, sieve_mm=sieve)
    curve = curve_of([12, 14, 16, 18], [1.66, 1.73, 1.77, 1.73], oversize=stones)
    assert (curve.corrected is not None, finding(curve, "oversize-limit") is None) == (
        corrected,
    ) * 2
