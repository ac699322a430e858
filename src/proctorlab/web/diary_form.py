"""A gauge's standard counts, as they are typed."""

from dataclasses import replace

from proctorlab.field.decisions import Diary, GaugeCount
from proctorlab.firm.gauges import count_of
from proctorlab.firm.records import Firm
from proctorlab.units import BY_SYMBOL
from proctorlab.web.forms import Form


def count_in(form: Form, number: int, firm: Firm, diary: Diary) -> GaugeCount | None:
    density, moisture = (
        form.number(f"{kind}-{number}", BY_SYMBOL[""]) for kind in ("density", "moisture")
    )
    if density is None and moisture is None:
        return None
    own = count_of(firm, form.text(f"gauge-{number}"), diary)
    return replace(own, density=density, moisture=moisture)
