"""The slips that people make in a specimen's readings, and what each would have hidden."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from proctorlab.lab.specimens import Point, Specimen
from proctorlab.sample.tins import Tin
from proctorlab.units import BY_SYMBOL, Unit, written, written_unit

# How slips are shared out, by our own judgement.
_SWAPPED, _ONE_OUT, _MISREAD = 0.35, 0.45, 0.2
_OF_A_TIN = {"tare_g": 0.2, "wet_g": 0.4, "dry_g": 0.4}
_WRONG_VESSEL, _UNEXPLAINED = 0.1, 0.15
_DENSITY_STEPS = [sign * 0.04 * 1.4**step for step in range(7) for sign in (-1, 1)]
_WATER_STEPS = [sign * 1.2 * 1.4**step for step in range(7) for sign in (-1, 1)]
_TITLES = {"tare_g": "empty tin", "wet_g": "tin and wet soil", "dry_g": "tin and dry soil"}
_MOST_DIGITS = 7


class Misreading(NamedTuple):
    """A guess at what a point should have been."""

    water_pct: float
    bulk_Mg_m3: float
    chance: float
    """Before the curve is looked at, given that the point has a slip."""
    what: str
    given: str = ""
    meant: str = ""
    """Both are blank where no one reading is named."""
    how: str = ""

    @property
    def dry_Mg_m3(self) -> float:
        return self.bulk_Mg_m3 / (1 + self.water_pct / 100)


def misreadings(point: Point, others: Sequence[Specimen], unit: Unit) -> Iterator[Misreading]:
    """Half of the chance goes to its density, and half to its water."""
    specimen = point.specimen
    if specimen.mass_g:
        yield from _of_the_mould(point, others, unit)
    if specimen.tins:
        yield from _of_the_tins(point, others)
    yield from _of_figures_as_given(point, others, unit)


def errors_of_any_size(point: Point) -> Iterator[Misreading]:
    """With no reading to name. They count for more where the figures were worked out elsewhere."""
    specimen, water, bulk = point.specimen, point.water_content_pct, point.bulk_density_Mg_m3
    share = _UNEXPLAINED if specimen.mass_g else 0.7
    for step in _DENSITY_STEPS:
        yield Misreading(water, bulk + step, share / 2 / len(_DENSITY_STEPS), "density")
    share = _UNEXPLAINED if specimen.tins else 0.7
    for step in _WATER_STEPS:
        yield Misreading(water + step, bulk, share / 2 / len(_WATER_STEPS), "water content")


def _retyped(
    value: float, alike: Sequence[float], usual: Unit
) -> Iterator[tuple[float, float, tuple[str, str, str]]]:
    """What a reading may have been, its chance, and words. `alike` show its unit and places."""
    unit = written_unit([value, *alike], usual)
    places = max(len(written(own, unit).partition(".")[2]) for own in (value, *alike))
    text = f"{unit.from_inner(value):.{places}f}"
    spots = [at for at, own in enumerate(text) if own.isdigit()]
    if not 1 < len(spots) <= _MOST_DIGITS:
        return
    found: dict[str, tuple[float, str]] = {}

    def add(other: str, chance: float, how: str) -> None:
        before, first = found.get(other := f"{float(other):.{places}f}", (0, how))
        found[other] = before + chance, first

    for a, b in pairwise(spots):
        swapped = text[:a] + text[b] + text[a + 1 : b] + text[a] + text[b + 1 :]
        add(swapped, _SWAPPED / (len(spots) - 1), "two digits swapped")
    for power, at in enumerate(reversed(spots)):
        step = 10.0 ** (power - places)
        for sign in (-1, 1):
            how = f"{step:g} {unit.symbol} out"
            add(str(float(text) + sign * step), _ONE_OUT / 2 / len(spots), how)
        for digit in "0123456789":
            add(text[:at] + digit + text[at + 1 :], _MISREAD / 9 / len(spots), "a digit misread")
    found.pop(text)
    for other, (chance, how) in found.items():
        words = f"{text} {unit.symbol}", f"{other} {unit.symbol}", how
        yield unit.to_inner(float(other)), chance, words


def _of_the_mould(point: Point, others: Sequence[Specimen], unit: Unit) -> Iterator[Misreading]:
    own, water = point.specimen, point.water_content_pct
    mass, volume = own.mass_g or 0, own.volume_cm3 or 1
    scale, masses = BY_SYMBOL["lb" if unit.us else "g"], [o.mass_g for o in others if o.mass_g]
    what = f"weighing of {'mould and soil' if own.mould_g else 'the compacted soil'}"
    for meant, chance, words in _retyped(mass, masses, scale):
        yield Misreading(water, (meant - own.mould_g) / volume, chance / 2, what, *words)
    moulds = Counter((other.mould_g, other.volume_cm3) for other in others if other.mass_g)
    for (mould, size), count in moulds.items():
        if size and (mould, size) != (own.mould_g, volume):
            is_mass = mould != own.mould_g
            pair = (own.mould_g, mould) if is_mass else (volume, size)
            shown = written_unit(pair, scale if is_mass else BY_SYMBOL["ft³" if unit.us else "cm³"])
            given, meant_text = (f"{written(value, shown)} {shown.symbol}" for value in pair)
            # The only one with a mould of its own is the more likely to be wrong.
            chance = 1.0 if count == len(others) else _WRONG_VESSEL / len(moulds)
            what, how = f"mould's {'mass' if is_mass else 'volume'}", "as for another point"
            yield Misreading(water, (mass - mould) / size, chance, what, given, meant_text, how)


def _of_the_tins(point: Point, others: Sequence[Specimen]) -> Iterator[Misreading]:
    tins, grams = point.specimen.tins, BY_SYMBOL["g"]
    elsewhere = [tin for other in others for tin in other.tins]

    def with_one(tin: Tin, name: str, meant: float, chance: float, *words: str) -> list[Misreading]:
        tare, wet, dry = (meant if own == name else getattr(tin, own) for own in _OF_A_TIN)
        if not 0 <= tare < dry < wet:
            return []
        change = (100 * (wet - dry) / (dry - tare) - tin.water_content_pct) / len(tins)
        water, what = point.water_content_pct + change, f"weighing of {_TITLES[name]}"
        return [Misreading(water, point.bulk_density_Mg_m3, chance / 2 / len(tins), what, *words)]

    for tin in tins:
        for name, share in _OF_A_TIN.items():
            alike = [getattr(own, name) for own in (*tins, *elsewhere)]
            for meant, chance, words in _retyped(getattr(tin, name), alike, grams):
                yield from with_one(tin, name, meant, chance * share, *words)
        for tare in (tares := {own.tare_g for own in elsewhere} - {tin.tare_g}):
            words = f"{tin.tare_g:g} g", f"{tare:g} g", "another tin's"
            yield from with_one(tin, "tare_g", tare, _WRONG_VESSEL / len(tares), *words)


def _of_figures_as_given(
    point: Point, others: Sequence[Specimen], unit: Unit
) -> Iterator[Misreading]:
    own, water, bulk = point.specimen, point.water_content_pct, point.bulk_density_Mg_m3
    name = "dry_density_Mg_m3" if own.dry_density_Mg_m3 else "bulk_density_Mg_m3"
    if given := getattr(own, name):
        alike = [value for other in others if (value := getattr(other, name))]
        what = f"{'dry' if own.dry_density_Mg_m3 else 'wet'} density"
        for meant, chance, words in _retyped(given, alike, unit):
            yield Misreading(water, bulk * meant / given, 0.15 * chance, what, *words)
    if own.water_content_pct:
        alike = [other.water_content_pct for other in others if other.water_content_pct]
        for meant, chance, words in _retyped(water, alike, BY_SYMBOL["%"]):
            moved = (100 + meant) / (100 + water) if own.dry_density_Mg_m3 else 1
            yield Misreading(meant, bulk * moved, 0.15 * chance, "water content", *words)
