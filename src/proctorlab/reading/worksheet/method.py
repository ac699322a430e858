"""A test's method, from what its sheet calls it, its title and its apparatus."""

from dataclasses import replace

from proctorlab.errors import quoted
from proctorlab.lab.equipment import Equipment
from proctorlab.lab.method_names import (
    about_the_method,
    cites_a_standard,
    names_a_standard,
    recognise_method,
)
from proctorlab.lab.method_words import departs, folded
from proctorlab.lab.methods import Method, effort_of_energy, is_of_known_effort, with_mould


def method_of_sheet(
    written: str, titles: list[str], equipment: Equipment | None, notes: list[str]
) -> Method | None:
    if method := recognise_method(written):
        return method
    title = about_the_method(titles)
    apparatus = _in_words(equipment)
    if names_a_standard(written):
        # A form's printed title may give the effort, but cannot rename what was written on it.
        return recognise_method(written, apparatus) or recognise_method(written, title)
    if title:
        both = f"{title} {written}"
        method = recognise_method(both, in_a_title=True)
        if method is None and (cites_a_standard(title) or departs(folded(title))):
            method = recognise_method(both, apparatus, in_a_title=True) or Method(name=both.strip())
        if method:
            notes.append(f"The method, {method.name}, was taken from the sheet's title.")
            return method
    return recognise_method(written, apparatus) if written else None


def _in_words(equipment: Equipment | None) -> str:
    if equipment is None or not equipment.rammer_g:
        return ""
    figures = ((equipment.rammer_g / 1000, "kg"), (equipment.layers, "layers"))
    return ", ".join(f"{n:.3g} {what}" for n, what in (*figures, (equipment.blows, "blows")) if n)


def with_apparatus(
    method: Method | None, written: str, equipment: Equipment | None, notes: list[str]
) -> Method | None:
    """One of our methods gains its mould. Any other is whatever its apparatus makes it."""
    if method and method.key != "own":
        volume = equipment and equipment.mould_volume_cm3
        return with_mould(method, volume) if volume else method
    method = method or (Method(name=written) if written else None)
    if equipment and (method or equipment.rammer_g):
        own = Method(
            name=method.name if method else "Own apparatus",
            rammer_g=equipment.rammer_g,
            drop_m=equipment.drop_m,
            layers=round(equipment.layers or 0) or None,
            blows=round(equipment.blows or 0) or None,
            mould_volume_cm3=equipment.mould_volume_cm3,
        )
        by_name = method.effort if method and not own.energy_kJ_m3 else None
        own = replace(own, effort=by_name or effort_of_energy(own.energy_kJ_m3))
        if method is None:
            return own
        method = own
    if method and not is_of_known_effort(method):
        notes.append(
            f"The effort of the method {quoted(method.name)} is not known. Name one with "
            "--method, or give its rammer, drop, layers and blows."
        )
    return method
