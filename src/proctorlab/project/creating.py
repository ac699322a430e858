"""New project files: empty, restored from an archive, or the demonstration job."""

import getpass
import random
from datetime import date, timedelta
from pathlib import Path

from proctorlab import phase
from proctorlab.errors import InputError
from proctorlab.field.readings import Readings
from proctorlab.field.records import FieldTest, Place
from proctorlab.field.specification import Specification, Zone
from proctorlab.lab.methods import METHODS
from proctorlab.lab.records import CompactionTest, Soil
from proctorlab.lab.specimens import Specimen
from proctorlab.project import archive, changes
from proctorlab.project.database import Database
from proctorlab.project.importing import Batch, import_batch
from proctorlab.project.stored import Settings
from proctorlab.reading.fieldlog.sheet import FieldSheet
from proctorlab.sample.tins import Tin


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


def create(path: Path, settings: Settings, who: str, batch: Batch | None = None) -> Database:
    with Database.creating(path) as draft, draft.writing() as db:
        changes.start(db, settings, who)
        if batch:
            import_batch(db, batch, who)
    return Database.open(path)


def restore(path: Path, archive_path: Path) -> Database:
    if archive_path.stat().st_size > archive.MOST_ARCHIVE_BYTES:
        raise InputError(f"{archive_path} is over the limit of 2 GB.")
    with Database.creating(path) as draft, draft.writing() as db:
        archive.restore(db, archive_path.read_bytes())
    return Database.open(path)


# Name, description, USCS group and optimum water content.
_SOILS = (
    ("BP1-1", "Brown sandy lean clay", "CL", 15.8),
    ("BP1-2", "Brown clayey sand", "SC", 13.1),
    ("BP2-1", "Grey lean clay", "CL", 18.4),
    ("BP2-2", "Grey silty clay", "CL", 20.6),
)
_GS = 2.7


def _peak_density(omc: float) -> float:
    return phase.density_at_saturation(omc, _GS, 82)


def _made_up_curve(
    name: str, description: str, uscs: str, omc: float, chance: random.Random
) -> CompactionTest:
    specimens = []
    for step in (-4, -2, 0, 2, 4):
        water = omc + step + chance.uniform(-0.1, 0.1)
        dry = _peak_density(omc) - (0.0062 if step < 0 else 0.0058) * step**2 - 0.004 * abs(step)
        tare, solids = round(chance.uniform(30, 33), 2), chance.uniform(120, 150)
        tin = Tin(
            tare_g=tare,
            wet_g=round(tare + phase.bulk_density(solids, water), 2),
            dry_g=round(tare + solids, 2),
        )
        mass = round(4212 + 944 * phase.bulk_density(dry, water))
        specimens.append(Specimen(tins=(tin,), mass_g=mass, mould_g=4212, volume_cm3=944))
    details = (("description", description), ("location", f"Borrow pit {name[2]}"))
    return CompactionTest(
        id=name,
        specimens=tuple(specimens),
        method=METHODS["d698-a"],
        soil=Soil(gs=_GS, uscs=uscs),
        details=details,
    )


def _made_up_log(chance: random.Random) -> list[FieldTest]:
    tests: list[FieldTest] = []

    def add(day: int, compaction: float, offset: float, place: Place, retest_of: str = "") -> None:
        curve, _, _, omc = _SOILS[day // 3]
        wet = phase.bulk_density(_peak_density(omc) * compaction / 100, omc + offset)
        readings = Readings(bulk_density_Mg_m3=round(wet, 3), water_pct=round(omc + offset, 1))
        when, zone = date.today() - timedelta(12 - day), "embankment" if day < 9 else "subgrade"
        tests.append(
            FieldTest(
                id=str(len(tests) + 1),
                readings=readings,
                method="nuclear",
                date=when,
                place=place,
                curve=curve,
                zone=zone,
                lot=f"L{day // 2 + 1}",
                retest_of=retest_of,
            )
        )

    misses = {
        (1, 2): (93.4, -0.4),
        (4, 1): (96.8, -3.6),
        (7, 3): (92.9, 4.6),
        (10, 0): (96.1, 0.3),
        (11, 2): (98.8, -2.9),
    }
    for day in range(12):
        for number in range(5):
            place = Place(
                station=f"0+{chance.randrange(100, 900, 10)}",
                offset=f"{chance.randint(1, 9)} {chance.choice('LR')}",
                lift=str(day // 2 + 1),
            )
            usual = (
                chance.uniform(95.8, 99.5) if day < 9 else chance.uniform(98.4, 100.6),
                chance.uniform(-0.8, 1.3),
            )
            add(day, *misses.get((day, number), usual), place)
            if (day, number) in misses and day < 7:
                add(day, 97.2, 0.2, place, tests[-1].id)
    return tests


def create_demonstration(path: Path) -> Database:
    chance = random.Random(7)
    effort = METHODS["d698"]
    zones = (
        Zone(
            name="embankment",
            effort=effort,
            min_compaction_pct=95,
            water_from_pct=-2,
            water_to_pct=2,
            test_every_m3=500,
            placed_m3=21_000,
        ),
        Zone(
            name="subgrade",
            effort=effort,
            min_compaction_pct=98,
            water_from_pct=-1,
            water_to_pct=3,
            test_every_m3=250,
            placed_m3=4200,
        ),
    )
    batch = Batch(
        curves=[_made_up_curve(*soil, chance) for soil in _SOILS],
        logs=[FieldSheet(_made_up_log(chance))],
        specification=Specification(zones=zones),
    )
    return create(path, Settings(job="Demonstration job (made-up data)"), "demonstration", batch)
