"""The survey of an xlsx file.

Parsing a large sheet's XML takes several times as long as reading its values, so it is searched
as bytes, and cell by cell only if a quick search shows that there is something to find.
"""

import html
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from zipfile import ZipFile

from proctorlab.reading.cells import limits
from proctorlab.reading.cells.grid import column_index, column_letter
from proctorlab.reading.cells.survey import (
    NEVER_CALCULATED,
    Area,
    Survey,
    is_percent_format,
    one_cell,
)

_Attributes = dict[str, str]
_Runs = frozenset[bool | None]
"""Whether the runs of a text are struck through. None is a run in the cell's own font."""

_PLAIN: _Runs = frozenset({None})
_TRUE = ("1", "true")
_ATTRIBUTE = re.compile(rb"""\s(?:\w++:)?(\w++)\s*+=\s*+("[^"]*+"|'[^']*+')""")
_UNPLACED = re.compile(rb'<(?:c|row)(?! r=")(?=[\s/>])(?![^<>]*\sr=")')
# Short of column AA and row 500,000, a sheet is within the limits.
_FAR_CELL = re.compile(rb'r="[A-Z](?:[A-Z]|[5-9]\d{5}|\d{7})')
_FILLED_PLACE = re.compile(rb'<c(?=[^<>]*?\sr="([A-Z]++)(\d++)")[^<>]*+(?<!/)>')
_CELL = re.compile(
    rb'<c(?=[^<>]*?\sr="([A-Z]{1,3})(\d+)")(?=(?:[^<>]*?\ss="(\d+)")?)(\s[^<>]*+)(?<!/)>'
    rb"([^<]*+(?:<(?!/?c[\s/>])[^<]*+)*+)"
)
_VALUE = re.compile(rb"<v\b[^<>]*+>([^<]*)")
_FORMULA = rb"<f\b[^<>]*+>(?:[^<]*+</f>)?+\s*+"
_NO_RESULT = re.compile(_FORMULA + rb"(?!<v\b[^<>]*+(?<!/)>[^<])")
_NO_RESULT_OR_ZERO = re.compile(_FORMULA + rb"(?!<v\b[^<>]*+(?<!/)>(?!0<)[^<])")
_HIDDEN_ROW = re.compile(rb'<row(?=\s)[^<>]*?\s(?:hidden="(?:1|true)"|ht="0(?:\.0*)?")[^<>]*>')
_STRIKE = re.compile(rb"<strike\b(?!\s+val=.(?:0|false))")
_RUN_TEXT = re.compile(rb"<t\b[^<>]*+>\s*+[^<]")


@dataclass(frozen=True, slots=True)
class _Book:
    """What the sheets share. Styles and strings go by their numbers as the cells spell them."""

    percent_styles: set[bytes]
    struck_styles: set[bytes]
    rich_strings: dict[bytes, _Runs]
    zero_is_no_result: bool


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    workbook = _part(archive, "xl/workbook.xml")
    links = _links(archive, "xl/workbook.xml")
    styles = _part(archive, "xl/styles.xml")
    struck_styles = _struck_styles(styles)
    book = _Book(
        _percent_styles(styles),
        struck_styles,
        _rich_strings(_part(archive, "xl/sharedStrings.xml"), bool(struck_styles)),
        # XlsxWriter stores 0 for a formula and asks for a calculation. Excel and LibreOffice
        # drop the request when they save.
        any(tag.get("fullCalcOnLoad") in _TRUE for tag in _tags(workbook, b"calcPr")),
    )
    filter_ranges = _filter_ranges(workbook)
    surveys = {}
    for number, tag in enumerate(_tags(workbook, b"sheet")):
        surveys[tag["name"]] = survey = Survey(hidden=tag.get("state", "visible") != "visible")
        if survey.hidden or tag.get("id") not in links:
            continue
        part = links[tag["id"]]
        xml = _with_places(_part(archive, part))
        _check_extent(xml)
        _survey_cells(xml, book, survey)
        for link in {link for link in _links(archive, part).values() if "/comment" in link}:
            survey.comments |= _comments(_part(archive, link))
        head, tail = xml[: max(xml.find(b"<sheetData"), 0)], xml[xml.rfind(b"</sheetData") :]
        survey.merged = [_area(merge["ref"]) for merge in _tags(tail, b"mergeCell")]
        survey.hidden_columns = [
            range(int(column["min"]) - 1, int(column["max"]))
            for column in _tags(head, b"col")
            if column.get("hidden") in _TRUE or float(column.get("width", 1)) == 0
        ]
        for row in _HIDDEN_ROW.finditer(xml):
            place = int(_attributes(row[0])["r"])
            survey.hidden_rows.append(range(place - 1, place))
        if survey.hidden_rows:
            filters = _filters(head, tail, filter_ranges.get(str(number)))
            for table in {link for link in _links(archive, part).values() if "/tables/" in link}:
                filters += _filters(b"", _part(archive, table), None)
            # The first row holds the headings, which no filter hides.
            survey.filtered_rows = [range(top + 1, bottom) for top, _, bottom, _ in filters]
    return surveys


def _comments(xml: bytes) -> dict[tuple[int, int], str]:
    """Excel repeats a threaded comment here, after a notice for its older versions."""
    found = {}
    for comment in _elements(xml, b"comment"):
        runs = (run.partition(b">")[2] for run in _elements(comment, b"t"))
        text = html.unescape(b"".join(runs).decode())
        if reference := _attributes(comment.partition(b">")[0]).get("ref"):
            threaded = text.startswith("[Threaded comment]")
            found[_area(reference)[:2]] = text.partition("Comment:")[2] if threaded else text
    return found


def _part(archive: ZipFile, name: str) -> bytes:
    """A part's XML without the prefix that some programs give its elements; empty if absent."""
    try:
        xml = archive.read(name)
    except KeyError:
        # The names of parts are the same in any case.
        twins = [other for other in archive.namelist() if other.lower() == name.lower()]
        xml = archive.read(twins[0]) if twins else b""
    root = re.search(rb"<(\w++:)?\w", xml)
    if root and root[1]:
        return xml.replace(b"<" + root[1], b"<").replace(b"</" + root[1], b"</")
    return xml


def _links(archive: ZipFile, part: str) -> dict[str, str]:
    folder, name = posixpath.split(part)
    links = {}
    for tag in _tags(_part(archive, f"{folder}/_rels/{name}.rels"), b"Relationship"):
        target = tag.get("Target", "")
        path = target if target.startswith("xl/") else posixpath.join(folder, target)
        links[tag["Id"]] = posixpath.normpath(path).lstrip("/")
    return links


def _attributes(tag: bytes) -> _Attributes:
    return {
        name.decode(): html.unescape(value[1:-1].decode())
        for name, value in _ATTRIBUTE.findall(tag)
    }


def _tags(xml: bytes, name: bytes) -> Iterator[_Attributes]:
    # A bare > may stand inside quotes, as in the name of a sheet.
    pattern = rb"<" + name + rb"""(?=[\s/>])(?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+>"""
    return (_attributes(match[0]) for match in re.finditer(pattern, xml))


def _elements(xml: bytes, name: bytes) -> list[bytes]:
    """Each element of that name, from the end of the name to the closing tag or the next one."""
    pieces = re.split(rb"<" + name + rb"(?=[\s/>])", xml)[1:]
    return [piece.partition(b"</" + name + b">")[0] for piece in pieces]


def _section(xml: bytes, name: bytes) -> bytes:
    return xml.partition(b"<" + name)[2].rpartition(b"</" + name + b">")[0]


def _area(reference: str) -> Area:
    """The cells of `B2`, `B2:D5`, `B:D` or `2:5`."""
    corners = [re.split(r"(\d+)", end) for end in reference.replace("$", "").upper().split(":")]
    rows = [int(corner[1]) for corner in corners if len(corner) > 1] or [1, limits.MOST_ROWS]
    columns = [column_index(corner[0][:4]) for corner in corners if corner[0]]
    columns = columns or [0, limits.MOST_COLUMNS]
    return max(min(rows) - 1, 0), max(min(columns), 0), max(rows), max(columns) + 1


def _percent_styles(styles: bytes) -> set[bytes]:
    percent = {"9": True, "10": True} | {
        tag["numFmtId"]: is_percent_format(tag.get("formatCode", ""))
        for tag in _tags(_section(styles, b"numFmts"), b"numFmt")
    }
    return _styles_with(styles, "numFmtId", {key for key in percent if percent[key]})


def _struck_styles(styles: bytes) -> set[bytes]:
    fonts = enumerate(_elements(_section(styles, b"fonts"), b"font"))
    return _styles_with(styles, "fontId", {str(i) for i, font in fonts if _STRIKE.search(font)})


def _styles_with(styles: bytes, attribute: str, wanted: set[str]) -> set[bytes]:
    tags = enumerate(_tags(_section(styles, b"cellXfs"), b"xf"))
    return {b"%d" % i for i, tag in tags if tag.get(attribute, "0") in wanted}


def _rich_strings(xml: bytes, fonts_are_struck: bool) -> dict[bytes, _Runs]:
    if b"<rPr" not in xml or not (fonts_are_struck or _STRIKE.search(xml)):
        return {}
    strings = enumerate(_elements(xml, b"si"))
    return {b"%d" % i: _runs(string) for i, string in strings if b"<rPr" in string}


def _runs(text: bytes) -> _Runs:
    return frozenset(
        bool(_STRIKE.search(run)) if b"<rPr" in run else None
        for run in _elements(text, b"r")
        if _RUN_TEXT.search(run)
    )


def _with_places(xml: bytes) -> bytes:
    """The sheet with an address on each row and cell. One without it follows the one before."""
    if not _UNPLACED.search(xml):
        return xml
    row, column = 0, -1

    def placed(match: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = _attributes(match[0])
        place = given.pop("r", "")
        if match[1] == b"row":
            row, column = int(place or row + 1), -1
            place = str(row)
        else:
            column = _area(place)[1] if place else column + 1
            place = place or f"{column_letter(column)}{row}"
        rest = "".join(f' {name}="{value}"' for name, value in given.items())
        end = b"/>" if match[0].endswith(b"/>") else b">"
        return b"<" + match[1] + f' r="{place}"{rest}'.encode() + end

    return re.sub(rb"<(c|row)(?=[\s/>])[^<>]*+>", placed, xml)


def _check_extent(xml: bytes) -> None:
    if not _FAR_CELL.search(xml):
        return
    last_row, letters = 0, {b"A"}
    for match in _FILLED_PLACE.finditer(xml):
        letters.add(match[1])
        last_row = max(last_row, int(match[2]))
    limits.check_extent(last_row, max(column_index(found[:8].decode()) for found in letters) + 1)


def _survey_cells(xml: bytes, book: _Book, survey: Survey) -> None:
    no_result = _NO_RESULT_OR_ZERO if book.zero_is_no_result else _NO_RESULT
    styles = book.percent_styles | book.struck_styles
    rich = bool(book.rich_strings) or b"<rPr" in xml
    faulty = b't="e"' in xml or no_result.search(xml)
    if not (styles or rich or faulty):
        return
    for match in _CELL.finditer(xml):
        letters, number, style, tag, body = match.groups(b"0")
        shown = _fault(tag, body, no_result) if faulty else None
        runs = _runs_of_cell(tag, body, book) if rich else _PLAIN
        if not (shown or style in styles or True in runs):
            continue
        cell = one_cell(max(int(number) - 1, 0), column_index(letters.decode()))
        if True in runs or (None in runs and style in book.struck_styles):
            survey.struck.append(cell)
        if shown == NEVER_CALCULATED and b't="array"' in body:
            # The other cells of an array formula hold only their stand-in values.
            cell = next((_area(f["ref"]) for f in _tags(body, b"f") if "ref" in f), cell)
        if shown:
            survey.texts.append((cell, shown))
        elif style in book.percent_styles:
            survey.percent.append(cell)


def _fault(tag: bytes, body: bytes, no_result: re.Pattern[bytes]) -> str | None:
    if b't="e"' in tag and (error := _VALUE.search(body)) and error[1]:
        return error[1].decode()
    if not no_result.search(body):
        return None
    # A formula may well give the empty text, or FALSE, which is stored as 0.
    stored = _VALUE.search(body)
    answered = stored and (b't="str"' in tag or (b't="b"' in tag and stored[1]))
    return None if answered or b"<is" in body else NEVER_CALCULATED


def _runs_of_cell(tag: bytes, body: bytes, book: _Book) -> _Runs:
    if b't="s"' in tag and (number := _VALUE.search(body)):
        return book.rich_strings.get(number[1].strip(), _PLAIN)
    return _runs(body) if b"<rPr" in body else _PLAIN


def _filter_ranges(workbook: bytes) -> dict[str, str]:
    """By sheet number. An advanced filter has its range here and nowhere else."""
    ranges = {}
    for name in _elements(workbook, b"definedName"):
        tag = _attributes(name.partition(b">")[0])
        if tag.get("name", "").endswith("_FilterDatabase") and b"#REF" not in name:
            ranges[tag.get("localSheetId", "")] = name.rpartition(b"!")[2][:40].decode()
    return ranges


def _filters(head: bytes, tail: bytes, named_range: str | None) -> list[Area]:
    """The ranges of the filters that are at work in a sheet or a table."""
    at_work = any(tag.get("filterMode") in _TRUE for tag in _tags(head, b"sheetPr"))
    # A saved view has a filter of its own, which hides nothing until the view is chosen.
    own = tail.replace(_section(tail, b"customSheetViews"), b"")
    for tag in _tags(own, b"autoFilter"):
        # An empty filterColumn only hides the column's button.
        if "ref" in tag and (at_work or re.search(rb"<filterColumn[^<>]*+(?<!/)>\s*+<\w", own)):
            return [_area(tag["ref"])]
    return [_area(named_range)] if at_work and named_range else []
