"""AGS4 files, with the groups that every such file must have."""

import csv
import io
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from proctorlab.numerals import round_to
from proctorlab.writing.ags.abbreviations import DESCRIPTIONS

Value = str | float | None

_UNITS = {
    "m": "metre",
    "mm": "millimetre",
    "ft": "foot",
    "%": "percentage",
    "Mg/m3": "megagrams per cubic metre",
    "yyyy-mm-dd": "year month day",
}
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
    "2SF": "Value to 2 significant figures",
}
_JOINER = "+"
_PLAIN = str.maketrans({"ß": "ss", "ø": "o", "Ø": "O", "–": "-", "—": "-", "’": "'", "ł": "l"})


@dataclass(frozen=True, slots=True)
class Group:
    name: str
    headings: str
    """In the dictionary's order, each as NAME:type or NAME:type:unit. One that starts with ? is
    left out where no row has it."""
    rows: list[Mapping[str, Value]]

    @property
    def columns(self) -> list[list[str]]:
        columns = []
        for heading in self.headings.split():
            name, kind, unit = [*heading.lstrip("?").split(":"), ""][:3]
            if heading[0] != "?" or any(row.get(name) not in (None, "") for row in self.rows):
                columns.append([name, kind, unit])
        return columns

    def declared(self, name: str, kind: str) -> str:
        """A laboratory's figure keeps its digits, so the column's type may have to give way."""
        texts = (value for row in self.rows if isinstance(value := row.get(name), str) and value)
        if kind.endswith("DP"):
            pattern = rf"\d+\.\d{{{kind[0]}}}" if kind != "0DP" else r"0|[1-9]\d*"
        else:
            pattern = r"[1-9]\.?\d|0\.0*[1-9]\d" if kind == "2SF" else ""
        return kind if not pattern or all(re.fullmatch(pattern, text) for text in texts) else "XN"


def ascii_text(text: str) -> str:
    """AGS allows only ASCII, on one line. Accents are dropped; other letters become codes."""
    letters = unicodedata.normalize("NFKD", " ".join(text.translate(_PLAIN).split()))
    return "".join(
        c if " " <= c <= "~" else f"[U+{ord(c):04X}]"
        for c in letters
        if not unicodedata.combining(c)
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
    of_locations = ["LOCA_ID:ID", *(group.headings for group in groups if group.name == "LOCA")]
    groups = [
        Group("LOCA", max(of_locations, key=len), list(locations.values())),
        *(g for g in groups if g.name != "LOCA"),
    ]
    groups = [group for group in groups if group.rows]
    codes = {
        (name, code)
        for group in groups
        for name, kind, _ in group.columns
        for row in group.rows
        if kind == "PA" and row.get(name)
        for code in ascii_text(str(row[name])).split(_JOINER)
        if code
    }
    # A file with a PA heading must have an ABBR group, and no group may be empty.
    abbreviations: list[Mapping[str, Value]] = [
        {"ABBR_HDNG": name, "ABBR_CODE": code, "ABBR_DESC": DESCRIPTIONS[name].get(code, code)}
        for name, code in sorted(codes or {("SAMP_TYPE", "B")})
    ]
    # The grading zone is the one heading of ours that 4.1.1 lacks.
    zoned = any(row.get("CMPG_ZONE") for group in groups for row in group.rows)
    transfer: dict[str, Value] = {
        "TRAN_ISNO": "1",
        "TRAN_DATE": date.today().isoformat(),
        "TRAN_PROD": "proctorlab",
        "TRAN_STAT": "Draft",
        "TRAN_AGS": "4.2" if zoned else "4.1.1",
        "TRAN_RECV": "Not stated",
        "TRAN_DLIM": "|",
        "TRAN_RCON": _JOINER,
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
        names, _, units = zip(*columns, strict=True)
        kinds = [group.declared(name, kind) for name, kind, _ in columns]
        writer.writerows(
            [("GROUP", group.name), ("HEADING", *names), ("UNIT", *units), ("TYPE", *kinds)]
        )
        writer.writerows(
            ["DATA", *(_formatted(row.get(n), kind) for n, kind, _ in columns)]
            for row in group.rows
        )
        text.write("\r\n")
    return text.getvalue().encode("ascii")
