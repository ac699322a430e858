"""The job's account: every failure, how it was closed, and what is still open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from proctorlab.field.log import Log
from proctorlab.field.lots import Frequency, Lot
from proctorlab.reports import field_paper as parts
from proctorlab.reports.dialect import Dialect
from proctorlab.reports.field_paper import Pairs, Paper, Section, counted


@dataclass(frozen=True, slots=True, kw_only=True)
class Account:
    log: Log
    """It has every failure with its retests, and need not have the other tests."""
    verdicts: Mapping[str, int]
    days: tuple[date, date] | None
    basis: Pairs
    frequencies: Sequence[Frequency]
    lots: Sequence[Lot]
    withdrawn: Pairs
    """Tests that once failed, and have since been corrected or deleted."""
    reports: Pairs
    pending: int


def _outstanding(account: Account, open_count: int) -> list[str]:
    lots = sum(lot.verdict not in ("pass", None) for lot in account.lots)
    short = sum(not frequency.met for frequency in account.frequencies)
    counts = (
        (not sum(account.verdicts.values()), "No field tests have been made."),
        (open_count, f"{parts.failures_counted(open_count, account.log)} still open."),
        (lots, f"{counted(lots, 'lot')} failed or undecided."),
        (short, f"{counted(short, 'zone')} with too few tests."),
        (account.pending, f"{counted(account.pending, 'test')} would now be judged otherwise."),
    )
    return [words for count, words in counts if count]


def final_paper(account: Account, project: str) -> Paper:
    log, dialect = account.log, Dialect(account.log.unit.us)
    groups: dict[str, list[list[int]]] = {"open": [], "accepted": [], "closed": [], "voided": []}
    for item in log.failures():
        groups[parts.ending_of(log, item)].append(item)
    titles = (
        "Still open",
        "Failures accepted by the engineer",
        "Failures closed by a retest",
        "Void tests",
    )
    sections = [
        parts.failures_section(title, log, items, len(items))
        for title, items in zip(titles, groups.values(), strict=True)
    ]
    outstanding = _outstanding(account, len(groups["open"]))
    still, accepted, closed, _ = (len(items) for items in groups.values())
    account_of_them = (
        f"{counted(still + accepted + closed, 'failure')} in all, each counted once with its "
        "failed retests, and again if it failed after being closed. Of those, "
        f"{closed:,} passed on retest, {accepted:,} did not pass but "
        f"{'was' if accepted == 1 else 'were'} accepted by the engineer, and {still:,} "
        f"{'is' if still == 1 else 'are'} still open."
    )
    tally = parts.tally_of(account.verdicts)
    frequencies = parts.frequency_pairs(account.frequencies)
    facts = {"Totals": dict([*tally, *frequencies]) | {"Open failures": f"{still:,}"}}
    lots = parts.lots_section(account.lots)
    for section in sections:
        facts |= parts.facts_in(section, "Listing of test")
    facts |= parts.facts_in(lots, "Lot") | {"Corrected or deleted": dict(account.withdrawn)}
    facts["Judged by"] = dict(account.basis)
    span = " to ".join(dict.fromkeys(map(dialect.day, account.days or ())))
    all_closed = f"Nothing is open; {accepted:,} accepted" if accepted else "Nothing is open"
    return Paper(
        title="Final report of field density tests",
        subtitle=", ".join(filter(None, (project, span))),
        unit=log.unit,
        tally=tally,
        outcome=outstanding[0].rstrip(".") if outstanding else all_closed,
        all_closed=not outstanding,
        sections=[
            Section("", [account_of_them] * bool(still + accepted + closed)),
            Section("Also outstanding", outstanding[1:]),
            *sections,
            Section("Failures that were corrected or deleted", pairs=account.withdrawn),
            lots,
            Section("Judged by", pairs=[*account.basis, *frequencies]),
            Section("Other reports, as they stood when this one was made", pairs=account.reports),
        ],
        facts=facts,
    )
