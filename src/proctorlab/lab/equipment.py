"""Equipment and procedure against their tolerances, and the energy really delivered.

The limits are those of USDA SCS Module 5 Part E (1988), written for the ASTM apparatus. For
other methods they serve as a guide and claim no conformance, except where a source is named.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields

from proctorlab.findings import Finding
from proctorlab.lab.methods import Method, compaction_energy
from proctorlab.numerals import require_positive
from proctorlab.phase import cylinder_volume_cm3
from proctorlab.units import BY_SYMBOL, CUBIC_FOOT_CM3, INCH_M, POUND_G

_SMALL_MOULD_TOLERANCE_CM3 = 0.0004 * CUBIC_FOOT_CM3
_LARGE_MOULD_TOLERANCE_CM3 = 0.0009 * CUBIC_FOOT_CM3
_OTHER_MOULD_TOLERANCE = 0.015
_RAMMER_TOLERANCE_G = 0.02 * POUND_G
_DROP_TOLERANCE_M = INCH_M / 16
_FACE_M, _FACE_TOLERANCE_M = 2 * INCH_M, 0.005 * INCH_M
# AASHTO T 134: ±0.25 mm when new, and it may wear to 50.42 mm.
_AASHTO_FACE_M = (0.05042, _FACE_M + 0.00025)
_IS_OVEN_C = (105, 110)
_IS_LARGE_MOULD_BLOWS = (55, 56)
_MOST_OVERFILL_M = INCH_M / 4
_US_MOULD_HEIGHT_M = 4.584 * INCH_M
_MOST_FILLINGS = 1000
_OVEN_C, _GYPSUM_OVEN_C, _OVEN_TOLERANCE_C = 110, 60, 5
_MOULD_BALANCE_G, _TIN_BALANCE_G = 1.0, 0.01


@dataclass(frozen=True, slots=True, kw_only=True)
class Equipment:
    """What was measured of the apparatus and procedure. Whatever is None is not checked."""

    mould_volume_cm3: float | None = None
    rammer_g: float | None = None
    drop_m: float | None = None
    rammer_face_m: float | None = None
    layers: float | None = None
    blows: float | None = None
    overfill_m: float | None = None
    """Height of soil above the mould before trimming; negative if it was underfilled."""
    fillings: float | None = None
    """Fillings since the mould's volume was last measured."""
    oven_C: float | None = None
    hydrated_minerals: bool = False
    mould_balance_g: float | None = None
    """The smallest step that the balance reads."""
    tin_balance_g: float | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            if field.name not in ("overfill_m", "hydrated_minerals"):
                value = getattr(self, field.name)
                what = f"The value of {field.name}"
                require_positive(field.name, what, value, or_zero=field.name == "fillings")


def is_us(method: Method) -> bool:
    return method.key.startswith(("d698", "d1557", "t99", "t180"))


def delivered_energy(method: Method, equipment: Equipment) -> float | None:
    """Energy in kJ/m³, with measured values in place of nominal ones.

    Overfill takes its share of the blows and is then trimmed off, so it lowers the energy.
    """
    rammer, drop = equipment.rammer_g or method.rammer_g, equipment.drop_m or method.drop_m
    layers, blows = equipment.layers or method.layers, equipment.blows or method.blows
    volume = equipment.mould_volume_cm3 or method.mould_volume_cm3
    if not (rammer and drop and layers and blows and volume):
        return None
    if equipment.overfill_m and equipment.overfill_m > 0:
        volume *= 1 + equipment.overfill_m / mould_height_m(method, volume)
    return compaction_energy(rammer, drop, layers, blows, volume)


def mould_height_m(method: Method, volume_cm3: float) -> float:
    if is_us(method) or not method.mould_diameter_m:
        return _US_MOULD_HEIGHT_M
    return volume_cm3 / cylinder_volume_cm3(method.mould_diameter_m, 1)


def _mould_tolerance_cm3(method: Method) -> float:
    nominal = method.mould_volume_cm3 or 0
    if not is_us(method):
        return nominal * _OTHER_MOULD_TOLERANCE
    return _SMALL_MOULD_TOLERANCE_CM3 if nominal < 1500 else _LARGE_MOULD_TOLERANCE_CM3


def _apparatus_faults(method: Method, equipment: Equipment, us: bool) -> Iterator[str]:
    volume, mass, length = ("ft³", "lb", "in") if us else ("cm³", "g", "mm")
    of_aashto = method.key.startswith(("t99", "t180"))
    face = _FACE_M if is_us(method) and not of_aashto else None
    either = method.key.endswith("-2250") and equipment.blows in _IS_LARGE_MOULD_BLOWS
    blows = None if either else method.blows
    mould = (equipment.mould_volume_cm3, method.mould_volume_cm3, _mould_tolerance_cm3(method))
    # Forms print the 10 lb rammer as 4.5 kg.
    is_nominal = equipment.rammer_g == round(method.rammer_g or 0, -2)
    rammer = None if is_nominal else equipment.rammer_g
    checks = (
        ("The mould's volume", *mould, volume),
        ("The rammer's mass", rammer, method.rammer_g, _RAMMER_TOLERANCE_G, mass),
        ("The drop", equipment.drop_m, method.drop_m, _DROP_TOLERANCE_M, length),
        ("The rammer's face", equipment.rammer_face_m, face, _FACE_TOLERANCE_M, length),
        ("The number of layers", equipment.layers, method.layers, 0, ""),
        ("The number of blows on a layer", equipment.blows, blows, 0, ""),
    )
    for what, measured, nominal, tolerance, symbol in checks:
        if measured and nominal and abs(measured - nominal) > tolerance * (1 + 1e-6):
            unit = BY_SYMBOL[symbol]
            allowed = f" ± {unit.show(tolerance)}" if tolerance else ""
            yield (
                f"{what} is {unit.show(measured)}; {method.name} needs {unit.number(nominal)}"
                f"{allowed}. Check the apparatus, and that this is the method used."
            )
    overfill, unit = equipment.overfill_m or 0, BY_SYMBOL[length]
    (least, most), worn = _AASHTO_FACE_M, equipment.rammer_face_m
    if of_aashto and worn and not least - 1e-8 <= worn <= most + 1e-8:
        yield (
            f"The rammer's face is {1000 * worn:.2f} mm; {method.name} needs {1000 * least:.2f} "
            f"to {1000 * most:.2f} mm. Replace the rammer."
        )
    if overfill > _MOST_OVERFILL_M * (1 + 1e-6):
        yield (
            f"The soil stood {unit.show(overfill)} above the mould; at most "
            f"{unit.show(_MOST_OVERFILL_M)} is allowed. Repeat with less soil in each layer."
        )
    if overfill < 0:
        yield (
            f"The mould was underfilled by {unit.show(-overfill)}, so the specimen's volume is "
            "not the mould's. Repeat with more soil in each layer."
        )


def _procedure_faults(method: Method, equipment: Equipment) -> Iterator[str]:
    if (equipment.fillings or 0) > _MOST_FILLINGS:
        yield (
            f"The mould has been filled {equipment.fillings:g} times since it was measured. "
            f"Measure its volume again every {_MOST_FILLINGS} fillings."
        )
    oven = _GYPSUM_OVEN_C if equipment.hydrated_minerals else _OVEN_C
    coolest, hottest = oven - _OVEN_TOLERANCE_C, oven + _OVEN_TOLERANCE_C
    if method.key.startswith("is-") and not equipment.hydrated_minerals:
        coolest, hottest = _IS_OVEN_C
    if equipment.oven_C and not coolest - 1e-6 <= equipment.oven_C <= hottest + 1e-6:
        soil = "soil with hydrated minerals" if equipment.hydrated_minerals else "ordinary soil"
        yield (
            f"The oven was at {equipment.oven_C:.0f} °C; {soil} needs {coolest} to {hottest} °C. "
            "Measure the water contents again."
        )
    for what, step, needed in (
        ("mould", equipment.mould_balance_g, _MOULD_BALANCE_G),
        ("tins", equipment.tin_balance_g, _TIN_BALANCE_G),
    ):
        if step and step > needed * (1 + 1e-6):
            yield f"The balance for the {what} reads to {step:g} g. Use one to {needed:g} g."


def check_equipment(method: Method, equipment: Equipment, *, us: bool = False) -> list[Finding]:
    """A warning for each item out of tolerance, in US units if `us`."""
    effect = ""
    delivered, nominal = delivered_energy(method, equipment), method.energy_kJ_m3
    if delivered and nominal and abs(delivered / nominal - 1) > 5e-4:
        unit = BY_SYMBOL["ft·lbf/ft³" if us else "kJ/m³"]
        effect = (
            f" The energy delivered is {unit.show(delivered)}, "
            f"{100 * (delivered / nominal - 1):+.2f} % on the nominal."
        )
    faults = [fault + effect for fault in _apparatus_faults(method, equipment, us)]
    faults += _procedure_faults(method, equipment)
    return [Finding("equipment", "warning", fault) for fault in faults]
