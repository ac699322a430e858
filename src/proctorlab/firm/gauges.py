"""A day's count of one of the firm's gauges."""

from dataclasses import replace

from proctorlab.field.decisions import Diary, GaugeCount
from proctorlab.field.gauge import gauge_key
from proctorlab.firm.records import Firm, named


def count_of(firm: Firm, name: str, diary: Diary) -> GaugeCount:
    """The diary's, or a blank one. The job keeps the calibration, so that it stays whole."""
    gauge = named(firm.gauges, name)
    same = (count for count in diary.counts if gauge_key(count.gauge) == gauge_key(name))
    own = next(same, GaugeCount(gauge=gauge.name if gauge else name.strip()))
    if gauge is None or gauge.calibrated > diary.day or own.factory_density or own.factory_moisture:
        return own
    return replace(
        own,
        calibrated=gauge.calibrated,
        factory_density=gauge.factory_density_count,
        factory_moisture=gauge.factory_moisture_count,
    )


def with_count(diary: Diary, count: GaugeCount) -> Diary:
    others = (own for own in diary.counts if gauge_key(own.gauge) != gauge_key(count.gauge))
    return replace(diary, counts=(*others, count))
