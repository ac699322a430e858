"""Our fractions and D-values beside the laboratories' own, and what samples add to the review.

python benchmarks/gradings.py FOLDER_OF_AGS_FILES
"""

import argparse
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from proctorlab.api.curves import load_tests
from proctorlab.lab import CompactionTest, analyse
from proctorlab.reading.ags.groups import read_groups
from proctorlab.reading.ags.keys import SAMPLE_KEYS, by_key
from proctorlab.reading.ags.samples import SAMPLE_GROUPS, ags_samples
from proctorlab.reading.cells.source import ReadOptions, files_in
from proctorlab.sample.grading import BRITISH, Grading
from proctorlab.sample.results import reduce

SHARES = {"GRAG_GRAV": "gravel", "GRAG_SAND": "sand", "GRAG_FINE": "fines"}
# The one laboratory that gives these has D10 under GRAG_D30, as its own Cu shows.
SIZES = {"GRAG_D30": 10, "GRAG_D60": 60}


def ours(grading: Grading, heading: str) -> float | None:
    if heading in SHARES:
        return grading.fractions(BRITISH)._asdict()[SHARES[heading]]
    return grading.size_at(SIZES[heading]) if heading in SIZES else grading.cu


def pairs(folder: str) -> Iterator[tuple[str, float, float]]:
    """A heading, our figure and the laboratory's, for each sample that was graded once."""
    for path in sorted(Path(folder).glob("*.ags")):
        groups = read_groups(path.read_text("latin-1"), ("PROJ", "SAMP", *SAMPLE_GROUPS))
        summaries = by_key(groups["GRAG"], SAMPLE_KEYS)
        for key, (sample, *_) in ags_samples(groups, path.name).items():
            grading, rows = reduce(sample).grading, summaries.get(key, [])
            for heading in (*SHARES, *SIZES, "GRAG_UC") if len(rows) == 1 else ():
                text, own = rows[0][heading], grading and ours(grading, heading)
                if own is not None and text.replace(".", "", 1).isdigit():
                    yield heading, own, float(text)


def agrees(heading: str, own: float, theirs: float) -> bool:
    """Within a point for a fraction, and otherwise a tenth, allowing for their rounding."""
    if heading in SHARES:
        return abs(own - theirs) <= 1
    step = 0.001 if heading in SIZES else 10 ** math.floor(math.log10(theirs))
    return abs(own - theirs) <= step / 2 + theirs / 10


def checked(tests: list[CompactionTest]) -> Counter[str]:
    steps = (step for test in tests for step in analyse(test).steps)
    return Counter(step.title for step in steps if step.result != "not checked")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    folder = parser.parse_args().folder
    found = list(pairs(folder))
    for heading in dict.fromkeys(name for name, _, _ in found):
        own = [agrees(*pair) for pair in found if pair[0] == heading]
        print(f"{heading:<10}{sum(own):>5} of {len(own)} agree")
    tests = load_tests(files_in(Path(folder)), ReadOptions())
    tests = [test for test in tests if len(test.specimens) >= 3 and test.reported]
    now, alone = checked(tests), checked([replace(test, sample=None) for test in tests])
    print(f"Steps checked on {len(tests)} tests, without their samples and with them")
    for name in now:
        print(f"  {name:<36}{alone[name]:>5}{now[name]:>5}")


if __name__ == "__main__":
    main()
