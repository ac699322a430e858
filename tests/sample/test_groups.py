"""The classifiers against tables of their own, in whole numbers, on each side of every boundary."""

import random
from fractions import Fraction
from itertools import product

import pytest
from support import run, run_json

from proctorlab.sample.groups import Known, aashto_of, uscs_of

# By where the fines plot: a fine soil's symbol, then a coarse soil's over 12 % and from 5 to 12 %.
FINES = {
    "high above": ("CH", "{0}C", "{0}C"),
    "high below": ("MH", "{0}M", "{0}M"),
    "clay": ("CL", "{0}C", "{0}C"),
    "hatched": ("CL-ML", "{0}C-{0}M", "{0}C"),
    "silt": ("ML", "{0}M", "{0}M"),
}
# Tried from the left: most passing No. 10, No. 40 (or least), No. 200 (or least), LL and PI.
ANY = range(1000)
AASHTO = (
    ("A-1-a", range(51), range(31), range(16), ANY, range(7)),
    ("A-1-b", ANY, range(51), range(26), ANY, range(7)),
    ("A-3", ANY, range(51, 101), range(11), ANY, range(1)),
    ("A-2-4", ANY, ANY, range(36), range(41), range(11)),
    ("A-2-5", ANY, ANY, range(36), ANY, range(11)),
    ("A-2-6", ANY, ANY, range(36), range(41), ANY),
    ("A-2-7", ANY, ANY, range(36), ANY, ANY),
    ("A-4", ANY, ANY, ANY, range(41), range(11)),
    ("A-5", ANY, ANY, ANY, ANY, range(11)),
    ("A-6", ANY, ANY, ANY, range(41), ANY),
    ("A-7", ANY, ANY, ANY, ANY, ANY),
)
LIMITS = [
    (ll, pi)
    for ll in (20, 25, 26, 29, 30, 40, 41, 49, 50, 70, 120)
    for pi in (0, 3, 4, 6, 7, 8, 10, 11, 12, 21, 22, 36, 37, 40, 41, 72, 73)
    if pi < ll
]


def plots(ll, pi):
    is_above = pi > 0 and 100 * pi >= 73 * (ll - 20)
    if ll >= 50:
        return "high above" if is_above else "high below"
    return "silt" if pi < 4 or not is_above else "hatched" if pi <= 7 else "clay"


def uscs(fines, gravel, cu, cc, ll, pi):
    fine, dirty, dual = FINES[plots(ll, pi)]
    letter = "G" if 2 * gravel > 100 - fines else "S"
    clean = letter + ("W" if cu >= {"G": 4, "S": 6}[letter] and 1 <= cc <= 3 else "P")
    by_fines = ((50, fine), (12.1, dirty), (5, f"{clean}-{dual}"), (0, clean))
    return next(symbol for least, symbol in by_fines if fines >= least).format(letter)


def test_uscs_on_every_boundary():
    shapes = list(product((3.9, 4, 5.9, 6), (0.99, 1, 3, 3.01)))
    for fines, (ll, pi) in product((0, 4.9, 5, 12, 12.1, 49.9, 50, 90), LIMITS):
        half = (100 - fines) / 2
        for gravel, (cu, cc) in product((0, half, half + 0.1), shapes[: 16 if fines <= 12 else 1]):
            case = (fines, gravel, cu, cc, ll, pi)
            assert uscs_of(Known(*case)).symbol == uscs(*case), case


def test_aashto_on_every_boundary():
    sieves = [own for own in product((50, 51, 100), (30, 31, 50, 51, 90)) if own[0] >= own[1]]
    for fines, (p10, p40), (ll, pi) in product(
        (10, 11, 15, 16, 25, 26, 35, 36, 80), sieves, LIMITS
    ):
        if fines > p40:
            continue
        figures = (p10, p40, fines, ll, pi)
        name = next(n for n, *ranges in AASHTO if all(map(range.__contains__, ranges, figures)))
        index = Fraction((fines - 15) * (pi - 10), 100) * (name in ("A-2-6", "A-2-7") or fines > 35)
        index += Fraction((fines - 35) * ll, 200) * (fines > 35)
        name += ("-6" if pi > ll - 30 else "-5") * (name == "A-7")
        group = aashto_of(Known(fines=fines, ll=ll, pi=pi, p10=p10, p40=p40))
        assert (group.symbol, group.group_index) == (name, max(int(index + Fraction(1, 2)), 0))


@pytest.mark.parametrize(
    ("figures", "name"),
    [
        ((85.1, 0, 1, 1, 40, 20), "lean clay"),
        ((85, 0, 1, 1, 40, 20), "lean clay with sand"),
        ((70.1, 15, 1, 1, 40, 5), "silt with gravel"),
        ((70, 15, 1, 1, 60, 40), "sandy fat clay with gravel"),
        ((55, 30.1, 1, 1, 60, 10), "gravelly elastic silt"),
        ((20, 15, 1, 1, 22, 5), "silty, clayey sand with gravel"),
        ((8, 70, 9, 2, 22, 5), "well-graded gravel with silty clay and sand"),
        ((8, 14.9, 3, 2, None, 0), "poorly graded sand with silt"),
        ((90, 0, 1, 1, 60, 35, None, None, 44), "organic clay"),
        ((90, 0, 1, 1, 60, 35, None, None, 45), "fat clay"),
    ],
)
def test_group_names(figures, name):
    assert uscs_of(Known(*figures)).name == name


def test_a_group_given_without_a_figure_is_the_one_that_the_figure_would_give():
    chance = random.Random(14)
    for _ in range(1500):
        fines, p40, p10, finer = sorted(chance.randint(0, 100) for _ in range(4))
        ll = chance.randint(17, 110)
        pi = chance.randint(1, int(0.9 * (ll - 8)))
        shape = chance.uniform(1, 12), chance.uniform(0.3, 4)
        whole = Known(fines, 100 - finer, *shape, ll, pi, p10, p40)
        part = whole._replace(**dict.fromkeys(chance.sample(Known._fields[1:-1], 3)))
        for classify in (uscs_of, aashto_of):
            ours, true = classify(part), classify(whole)
            assert all(
                own in (None, other) for own, other in zip(ours[:3], true[:3], strict=True)
            ), part
            assert ours.symbol or ours.needs


def test_the_calculator():
    results = run_json("calc", "classify", *"--gravel 8 --fines 55 --ll 40 --pl 15".split())[
        "results"
    ]
    # (55 − 35)(0.2) + 0.01 (55 − 15)(25 − 10) = 10
    wanted = {"uscs": "CL", "uscs_name": "sandy lean clay", "aashto": "A-6", "group_index": 10}
    assert wanted.items() <= results.items()
    undecided = run_json("calc", "classify", "--gravel", 8, "--fines", 8, "--non-plastic")
    assert undecided["results"]["uscs"] is undecided["results"]["aashto"] is None
    assert "Cu" in undecided["findings"][0]["message"] and "No. 40" in str(undecided["findings"])
    assert "add up" in run("calc", "classify", "--gravel", 60, "--fines", 55).stderr
