"""Worksheets that show their working, in many shapes, each with its true points."""

import random
import re
from typing import NamedTuple

from support import KN, PCF

POUND_G, CUBIC_FOOT_CM3 = 453.59237, 28316.846592
# Symbol, factor and decimals: of the mould's masses, its volume, and densities.
SYSTEMS = [
    (("g", 1, 0), ("cm3", 1, 1), ("g/cm3", 1, 3)),
    (("g", 1, 1), ("cm3", 1, 0), ("Mg/m3", 1, 2)),
    (("kg", 1000, 3), ("m3", 1e6, 7), ("kg/m3", 0.001, 0)),
    (("g", 1, 0), ("cm3", 1, 0), ("kN/m3", KN, 2)),
    (("lb", POUND_G, 2), ("ft3", CUBIC_FOOT_CM3, 4), ("pcf", PCF, 1)),
    (("g", 1, 0), ("ft3", CUBIC_FOOT_CM3, 4), ("pcf", PCF, 1)),
]


class Worksheet(NamedTuple):
    rows: list[list]
    points: list[tuple[float, float]]


def _tin(chance, water):
    tare, solids = round(chance.uniform(15, 45), 2), chance.uniform(80, 220)
    dry = round(tare + solids, 2)
    wet = round(dry + solids * (water + chance.uniform(-0.2, 0.2)) / 100, 2)
    return wet, dry, tare, 100 * (wet - dry) / (dry - tare)


def _working(chance, tins_each):
    """The lines of the mould, and those of the tins, as a heading and the values of each point."""
    (mass, grams, places), (size, cm3, digits), (density, factor, decimals) = chance.choice(SYSTEMS)
    optimum = chance.uniform(8, 24)
    peak = 2.7 / (1 + optimum * 2.7 / chance.uniform(78, 88))
    volume = round(chance.choice([943, 1000, 2124, 2305]) / cm3, digits)
    mould = round(chance.uniform(1900, 5800) / grams, places)
    count, step = chance.randint(4, 7), chance.uniform(1.5, 2.4)
    targets = [
        optimum + step * (n - (count - 1) / 2 + chance.uniform(-0.2, 0.2)) for n in range(count)
    ]
    tins = [[_tin(chance, water) for _ in range(tins_each)] for water in targets]
    waters = [sum(tin[3] for tin in own) / tins_each for own in tins]
    bulks = [peak * (1 - 0.011 * abs(w - optimum) ** 1.3) * (1 + w / 100) for w in waters]
    soils = [round(bulk * volume * cm3 / grams, places) for bulk in bulks]
    bulks = [soil * grams / (volume * cm3) for soil in soils]
    drys = [bulk / (1 + w / 100) for bulk, w in zip(bulks, waters, strict=True)]
    constants = [(f"Mass of mould ({mass})", mould), (f"Volume of mould ({size})", volume)]
    of_mould = [
        (f"Mass of mould + soil ({mass})", [[round(soil + mould, places)] for soil in soils]),
        (f"Mass of wet soil ({mass})", [[soil] for soil in soils]),
        (f"Wet density ({density})", [[round(bulk / factor, decimals)] for bulk in bulks]),
    ]
    if chance.random() < 0.3:
        del of_mould[chance.choice([1, 2])]
    names = ("Tin + wet soil (g)", "Tin + dry soil (g)", "Mass of tin (g)", "Water content (%)")
    of_tins = [
        (name, [[round(tin[at], 2 if at < 3 else 1) for tin in own] for own in tins])
        for at, name in enumerate(names)
    ]
    if chance.random() < 0.5:
        lost = [[round(tin[0] - tin[1], 2) for tin in own] for own in tins]
        of_tins.insert(3, ("Mass of water (g)", lost))
    if tins_each > 1 and chance.random() < 0.8:
        of_tins.append(("Average water content (%)", [[round(w, 1)] for w in waters]))
    result = (f"Dry density ({density})", [[round(dry / factor, decimals)] for dry in drys])
    return constants, of_mould, of_tins, result, list(zip(waters, drys, strict=True))


def _spread(lines, width):
    return [
        [name, *(c for own in values for c in [*own, *[""] * width][:width])]
        for name, values in lines
    ]


def _turned(rows):
    return [list(cells) for cells in zip(*rows, strict=True)]


def made_up_worksheet(chance: random.Random) -> Worksheet:
    tins_each, across = chance.choice([1, 1, 2]), chance.random() < 0.6
    constants, of_mould, of_tins, result, points = _working(chance, tins_each)
    width = chance.choice([tins_each, tins_each, 2 * tins_each]) if across else tins_each
    numbers = ("Point", [[n + 1] for n in range(len(points))])
    rows = [["Compaction test"], ["Sample:", "S1", "", "Job no.", chance.randint(100, 9999)]]
    if chance.random() < 0.5:
        rows += map(list, constants)
    else:
        of_mould[1:1] = [(name, [[value]] * len(points)) for name, value in constants]
    if chance.random() < 0.7:
        blocks = [_spread([numbers, *of_mould, *of_tins, result], width)]
    else:
        blocks = [
            _spread([numbers, *of_mould, result], width if across else 1),
            _spread(of_tins, width),
        ]
    for block in blocks:
        rows += [[], *(block if across else _turned(block))]
    margin = [""] * chance.randint(0, 2)
    rows = [[*margin, *row] for row in [*rows, [], ["Tested by:", "AB"]]]
    longest = max(map(len, rows))
    return Worksheet([row + [""] * (longest - len(row)) for row in rows], points)


def in_nonsense(rows, chance):
    """With every word, and every unit, made into one of no language."""

    def word(_):
        return "".join(chance.choice("zqxjk") + chance.choice("yuo") for _ in range(3))

    return [
        [re.sub(r"[^\s+:]+", word, c) if isinstance(c, str) else c for c in row] for row in rows
    ]


def as_csv(rows):
    return "\n".join(
        ",".join(f"{c:.10g}" if isinstance(c, float) else str(c) for c in row) for row in rows
    )
