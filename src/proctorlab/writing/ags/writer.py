"""AGS 4.1.1 files, with the groups that every such file must have."""

import csv
import io
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from proctorlab.numerals import round_to

Value = str | float | None
LOCA = "LOCA_ID:ID LOCA_NATE:2DP:m LOCA_NATN:2DP:m"

_UNITS = {"m": "metre", "%": "percent", "Mg/m3": "megagram per cubic metre", "yyyy-mm-dd": "date"}
_TYPES = {
    "X": "Text",
    "XN": "Text or number",
    "ID": "Unique identifier",
    "PA": "Text listed in the ABBR group",
    "DT": "Date",
    "0DP": "Value to 0 decimal places",
    "1DP": "Value to 1 decimal place",
    "2DP": "Value to 2 decimal places",
    "3DP": "Value to 3 decimal places",
}
_ABBREVIATIONS = {
    ("CMPG_TYPE", "2.5KG"): "2.5kg",
    ("CMPG_TYPE", "4.5KG"): "4.5kg Heavy compaction",
    ("CMPG_TYPE", "VIBRO"): "Vibrating hammer",
    ("CMPG_MOLD", "1 LITRE"): "1 Litre mould type",
    ("CMPG_MOLD", "CBR"): "CBR mould type",
    ("SAMP_TYPE", "B"): "Bulk disturbed sample",
}
_PLAIN = str.maketrans({"ß": "ss", "ø": "o", "Ø": "O", "–": "-", "—": "-", "’": "'", "ł": "l"})


@dataclass(frozen=True, slots=True)
class Group:
    name: str
    headings: str
    """In the dictionary's order, each as NAME:type or NAME:type:unit."""
    rows: list[Mapping[str, Value]]

    @property
    def columns(self) -> list[list[str]]:
        return [[*heading.split(":"), ""][:3] for heading in self.headings.split()]


def ascii_text(text: str) -> str:
    """AGS allows only ASCII, on one line. Accents are dropped; other letters become codes."""
    letters = unicodedata.normalize("NFKD", " ".join(text.translate(_PLAIN).split()))
    return "".join(
        c if " " <= c <= "~" else f"[U+{ord(c):04X}]"
        for c in letters
        if not unicodedata.combining(c)
    )


def depth_in_metres(text: str) -> float | None:
    whole, _, fraction = text.removesuffix(" m").partition(".")
    return (
        round(float(f"{whole}.{fraction}"), 2)
        if (whole + fraction).isdecimal() and len(whole) < 6
        else None
    )


def _formatted(value: Value, kind: str) -> str:
    if value is None or isinstance(value, str):
        return ascii_text(value or "")
    places = int(kind[0]) if kind.endswith("DP") else 3
    return f"{round_to(value, 0.1**places):.{places}f}"


def write_ags(project: str, groups: list[Group]) -> bytes:
    # Curves and field tests each bring their locations, but a group may appear only once.
    locations = {
        row["LOCA_ID"]: row for group in groups if group.name == "LOCA" for row in group.rows
    }
    groups = [
        Group("LOCA", LOCA, list(locations.values())),
        *(g for g in groups if g.name != "LOCA"),
    ]
    groups = [group for group in groups if group.rows]
    codes = {
        (name, ascii_text(str(row[name])))
        for group in groups
        for name, kind, _ in group.columns
        for row in group.rows
        if kind == "PA" and row.get(name)
    }
    # A file with a PA heading must have an ABBR group, and no group may be empty.
    abbreviations: list[Mapping[str, Value]] = [
        {"ABBR_HDNG": name, "ABBR_CODE": code, "ABBR_DESC": _ABBREVIATIONS.get((name, code), code)}
        for name, code in sorted(codes or {("SAMP_TYPE", "B")})
    ]
    transfer: dict[str, Value] = {
        "TRAN_ISNO": "1",
        "TRAN_DATE": date.today().isoformat(),
        "TRAN_PROD": "proctorlab",
        "TRAN_STAT": "Draft",
        "TRAN_AGS": "4.1.1",
        "TRAN_RECV": "Not stated",
        "TRAN_DLIM": "|",
        "TRAN_RCON": "+",
    }
    transfer_headings = " ".join(
        f"{k}:{'DT:yyyy-mm-dd' if k == 'TRAN_DATE' else 'X'}" for k in transfer
    )
    everything = [
        Group(
            "PROJ",
            "PROJ_ID:ID PROJ_NAME:X",
            [{"PROJ_ID": ascii_text(project) or "1", "PROJ_NAME": project}],
        ),
        Group("TRAN", transfer_headings, [transfer]),
        Group(
            "UNIT",
            "UNIT_UNIT:X UNIT_DESC:X",
            [{"UNIT_UNIT": u, "UNIT_DESC": d} for u, d in _UNITS.items()],
        ),
        Group(
            "TYPE",
            "TYPE_TYPE:X TYPE_DESC:X",
            [{"TYPE_TYPE": t, "TYPE_DESC": d} for t, d in _TYPES.items()],
        ),
        Group("ABBR", "ABBR_HDNG:X ABBR_CODE:X ABBR_DESC:X", abbreviations),
        *groups,
    ]
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\r\n")
    for group in everything:
        columns = group.columns
        names, kinds, units = zip(*columns, strict=True)
        writer.writerows(
            [("GROUP", group.name), ("HEADING", *names), ("UNIT", *units), ("TYPE", *kinds)]
        )
        writer.writerows(
            ["DATA", *(_formatted(row.get(n), kind) for n, kind, _ in columns)]
            for row in group.rows
        )
        text.write("\r\n")
    return text.getvalue().encode("ascii")
