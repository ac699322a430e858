"""A log as it stood at the end of a day. Later tests close nothing, and count for nothing."""

import datetime
from dataclasses import replace

from proctorlab.field.log import Log, follow_up
from proctorlab.field.retests import Links


def as_of(log: Log, day: datetime.date) -> Log:
    kept = [at for at, result in enumerate(log.results) if (result.test.date or day) <= day]
    if len(kept) == len(log.results):
        return log
    new = {old: at for at, old in enumerate(kept)}
    originals = {
        new[retest]: found
        for retest, own in log.originals.items()
        if retest in new and (found := [new[at] for at in own if at in new])
    }
    earlier = follow_up(
        [log.results[at] for at in kept],
        log.specification,
        log.unit,
        Links(originals),
        {new[at]: decision for at, decision in log.decisions.items() if at in new},
    )
    lasting = (finding for finding in log.findings if finding.code == "not-rejudged")
    return replace(earlier, findings=(*lasting, *earlier.findings))
