"""Field logs made by chance, whose verdicts are known by plain arithmetic."""

import csv
import io
import random
from dataclasses import dataclass
from datetime import date, timedelta

HARMLESS = {
    "Time": lambda chance: f"{chance.randint(7, 16)}:{chance.randrange(60):02}",
    "Weather": lambda chance: chance.choice(["Sunny", "Cloudy", "Light rain"]),
    "Initials": lambda chance: chance.choice(["JO", "MK"]),
    "Air temp": lambda chance: chance.randint(60, 99),
    "Photo no.": lambda chance: chance.randint(80, 130),
    "Probe depth (in)": lambda chance: chance.choice([6, 8]),
    "Contractor": lambda chance: "Digco",
    "Mode": lambda chance: chance.choice(["DT", "BS"]),
    "Checked by": lambda chance: "QA",
}


@dataclass
class Line:
    name: str
    day: date
    place: str
    curve: str
    dry: float
    water: float
    verdict: str
    is_open: bool
    original: str = ""
    void: bool = False


@dataclass
class MadeUpLog:
    lines: list
    curves: dict
    """By name: MDD, OMC, and the corrected two if the soil is stony."""
    least: int
    either_side: int
    seed: int

    def truth(self):
        return {(line.name, str(line.day)): (line.verdict, line.is_open) for line in self.lines}

    def rows(self, lines=None, harmless=()):
        """The same style for any part of the log, but a different one for each seed."""
        style, lines = random.Random(self.seed), lines or self.lines
        pick = style.choice
        above, columns = [], {}
        columns[pick(["Test No.", "Test #", "Test"])] = lambda line: line.name
        columns["Date"] = lambda line: line.day
        columns[pick(["Location", "Test location"])] = lambda line: line.place
        columns[pick(["Dry density (pcf)", "Field dry unit wt (pcf)"])] = lambda line: line.dry
        columns[pick(["Moisture (%)", "Water content (%)"])] = lambda line: line.water
        self._peaks(pick(["columns", "table", "labels"]), above, columns)
        self._limits(pick(["columns", "one column", "labels", "sentence"]), pick, above, columns)
        if style.random() < 0.5:
            columns["Retest of"] = lambda line: line.original
            columns["Remarks"] = lambda line: "VOID" * line.void
        else:
            columns[pick(["Remarks", "Comments"])] = lambda line: "; ".join(
                filter(None, [line.original and f"Retest of #{line.original}", "void" * line.void])
            )
        for heading in harmless:
            columns[heading] = lambda line, own=HARMLESS[heading]: own(style)
        table = [[value(line) for value in columns.values()] for line in lines]
        return [*above, *([[]] if above else []), list(columns), *table]

    def _peaks(self, where, above, columns):
        titles = ["Max dry density (pcf)", "Optimum moisture (%)", "Corrected MDD", "Corrected OMC"]
        if where == "columns":
            for at, title in enumerate(titles):
                columns[title] = lambda line, at=at: self.curves[line.curve][at]
            return
        columns["Proctor No."] = lambda line: line.curve
        if where == "table":
            above += [
                ["Proctor No.", *titles],
                *([n, *peak] for n, peak in self.curves.items()),
                [],
            ]
            return
        for name, peak in self.curves.items():
            pairs = [(f"{title}:", v) for title, v in zip(titles, peak, strict=True) if v]
            above.append(["Proctor No.:", name, *(cell for pair in pairs for cell in pair)])

    def _limits(self, where, pick, above, columns):
        least = pick(["{}", "{}%", "≥{}", "{}% min", "{}+"]).format(self.least)
        water = pick(["±{0}", "-{0} to +{0}", "OMC +/- {0}%"]).format(self.either_side)
        if where == "columns":
            columns[pick(["Spec", "Required compaction"])] = lambda line: least
            columns[pick(["Moisture spec", "Moisture limits"])] = lambda line: water
        elif where == "one column":
            columns["Requirement"] = lambda line: f"{least} / {water}"
        elif where == "labels":
            above += [["Required compaction:", least], ["Moisture limits:", water]]
        else:
            within = f"within {self.either_side}% of optimum"
            above.append([f"Compact to at least {self.least}% at a moisture content {within}."])


def made_up_log(seed, recurring=False):
    """With `recurring`, the numbers start again each day."""
    chance = random.Random(seed)
    curves = {}
    for number in range(1, chance.randint(2, 4)):
        mdd, omc = round(chance.uniform(104, 116), 1), round(chance.uniform(10, 12.5), 1)
        stony = chance.random() < 0.4
        corrected = (round(mdd + 6, 1), round(omc - 2.5, 1)) if stony else ("", "")
        curves[f"P-{number}"] = (mdd, omc, *corrected)
    log = MadeUpLog([], curves, chance.choice([90, 95, 98]), chance.choice([2, 3]), seed)
    waiting = []
    for day in range(3):
        today = date(2026, 3, 16) + timedelta(day)
        for number in range(1, chance.randint(3, 6)):
            name = str(number if recurring else len(log.lines) + 1)
            chain = waiting.pop(0) if waiting and chance.random() < 0.6 else []
            line = _line(chance, log, name, today, chain[-1] if chain else None)
            log.lines.append(line)
            if line.verdict == "pass":
                for earlier in chain:
                    earlier.is_open = False
            elif not line.void:
                waiting.append([*chain, line])
    return log


def _line(chance, log, name, day, original):
    curve = original.curve if original else chance.choice(list(log.curves))
    plain, plain_water, whole, whole_water = log.curves[curve]
    mdd, omc = whole or plain, whole_water or plain_water
    dry = round(mdd * (log.least + chance.choice([-3, -0.3, 0.3, 1, 2])) / 100, 1)
    water = round(
        omc + chance.choice([-log.either_side - 1, -1, 0, 0, 1, log.either_side + 0.5]), 1
    )
    good = 100 * dry / mdd >= log.least and abs(water - omc) <= log.either_side
    void = chance.random() < 0.1
    verdict = "undecided" if void else "pass" if good else "fail"
    place = original.place if original else f"Pad {len(log.lines) + 1}"
    claim = original.name if original else ""
    return Line(name, day, place, curve, dry, water, verdict, verdict != "pass", claim, void)


def as_text(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()
