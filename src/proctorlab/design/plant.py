"""Which compaction plant suits a soil and a place."""

from dataclasses import dataclass
from typing import Annotated, Literal

from proctorlab import soils
from proctorlab.design.calculator import calculator
from proctorlab.design.inputs import Input
from proctorlab.design.usual import Usual
from proctorlab.design.working import Calculation, Work
from proctorlab.errors import InputError


@dataclass(frozen=True, slots=True)
class Plant:
    name: str
    suits: str
    """USCS groups."""
    confined: bool
    loose_lift_mm: float
    passes: str
    why: str


_LIFT = Usual(100, 1000)
_CLEAN, _WITH_FINES, _FINE = "GW GP SW SP", "GM GC SM SC", "ML CL MH CH"

# In order of preference. Usual practice as textbooks give it; lifts and passes are starting points.
PLANT = (
    Plant(
        "vibrating drum",
        f"{_CLEAN} ROCK",
        False,
        300,
        "6 to 10",
        "Vibration packs clean grains; heavy drums reach to about 1 m. No use in clay.",
    ),
    Plant(
        "sheepsfoot",
        f"{_FINE} GC SC",
        False,
        200,
        "6 to 10",
        "Its feet knead cohesive soil at 1400 to 7000 kPa and bond the lifts. Needs over 20 % "
        "fines.",
    ),
    Plant(
        "pneumatic tyres",
        f"{_CLEAN} {_WITH_FINES} {_FINE}",
        False,
        200,
        "6 to 10",
        "Presses and kneads at 600 to 700 kPa; suits most soils, even wet, but not very soft clay.",
    ),
    Plant(
        "vibrating tyres",
        f"{_CLEAN} GM SM",
        False,
        300,
        "6 to 10",
        "Adds vibration to kneading, for granular soil.",
    ),
    Plant(
        "smooth drum",
        "GW SW ROCK",
        False,
        200,
        "about 8",
        "Covers the whole surface at 310 to 380 kPa. Poor in uniform or silty sand and thick "
        "lifts.",
    ),
    Plant(
        "grid roller",
        "GW SW ROCK",
        False,
        200,
        "6 to 10",
        "Breaks down and packs weathered rock and well-graded coarse soil.",
    ),
    Plant(
        "vibrating plate",
        f"{_CLEAN} ROCK",
        True,
        150,
        "6 to 10",
        "Best in coarse soil with 4 to 8 % fines. Its effect is shallow.",
    ),
    Plant(
        "rammer or tamper",
        f"{_CLEAN} {_WITH_FINES} {_FINE} ROCK",
        True,
        150,
        "by trial",
        "Works any soil in trenches and behind walls, but is slow over an area.",
    ),
)


@calculator(
    "plant",
    "Choice of plant",
    "Earthwork",
    source="Usual practice, as soil mechanics textbooks give it",
    example="--soil CL --place open",
    results={"loose_lift_mm": _LIFT},
    table={"loose_lift_mm": _LIFT},
)
def choose_plant(
    *,
    soil: Annotated[str, Input("", "USCS group, or rock for crushed or weathered rock")],
    place: Annotated[
        Literal["open", "confined"], Input("", "open ground, or a trench or the like")
    ] = "open",
) -> Calculation:
    """Compaction plant for a soil and a place, with lift and passes."""
    group = "ROCK" if "rock" in soil.casefold() else soils.uscs_symbol(soil)[:2]
    suited = [
        plant
        for plant in PLANT
        if group in plant.suits.split() and plant.confined == (place == "confined")
    ]
    if not suited:
        raise InputError(
            "Organic soil and peat cannot be compacted into a sound fill. Remove them.",
            field="soil",
        )
    work = Work(empirical="fill near its optimum water content; settle lift and passes by a trial")
    work.say("plant", "First choice", suited[0].name)
    work.result("loose_lift_mm", "Lift, loose", "", suited[0].loose_lift_mm)
    work.say("passes", "Passes", suited[0].passes)
    columns = {"plant": "Plant", "loose_lift_mm": "Loose lift", "passes": "Passes", "why": "Why"}
    return work.done(
        columns, [(plant.name, plant.loose_lift_mm, plant.passes, plant.why) for plant in suited]
    )
