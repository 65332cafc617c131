"""Makes phone-export.csv, the made-up history of the guide and the example: a help desk's half hours for 16 weeks."""

from datetime import date, datetime, time, timedelta
from pathlib import Path

import numpy as np

FIRST, WEEKS = date(2025, 11, 24), 16
DAY_FACTORS = (1.2, 1.05, 1.0, 0.95, 0.9)
HOLIDAYS = (date(2025, 12, 25), date(2025, 12, 26), date(2026, 1, 1))
OUTAGE = (datetime(2026, 2, 10, 10), datetime(2026, 2, 10, 13))
SURGE = date(2026, 2, 25)


def export() -> str:
    random = np.random.RandomState(16)  # this generator's numbers are the same in every version of NumPy
    hours = 8.25 + np.arange(20) / 2
    shape = 12 + 24 * np.exp(-(((hours - 10.5) / 1.6) ** 2)) + 16 * np.exp(-(((hours - 14.75) / 1.7) ** 2))
    lines, total = ["Help desk: interval report", "", "Date;Interval;Calls offered;Calls answered;Avg handle time"], 0
    for day in (FIRST + timedelta(number) for number in range(7 * WEEKS)):
        if day.weekday() >= len(DAY_FACTORS) or day in HOLIDAYS:
            continue
        level = 0.84 * 1.007 ** ((day - FIRST).days / 7) * DAY_FACTORS[day.weekday()] * random.lognormal(0, 0.06)
        level *= (1.15 if day.day <= 3 else 1) * (1.9 if day == SURGE else 1)
        for interval, mean in enumerate(shape * level):
            start = datetime.combine(day, time(8)) + timedelta(minutes=30 * interval)
            offered = 0 if OUTAGE[0] <= start < OUTAGE[1] else random.poisson(mean)
            seconds = round(random.normal(290 + 2 * interval, 150 / np.sqrt(offered))) if offered else 0
            answered, total = random.binomial(offered, 0.96), total + offered
            times = f"{start:%d/%m/%Y;%H:%M}-{start + timedelta(minutes=30):%H:%M}"
            lines.append(f"{times};{offered};{answered};00:{seconds // 60:02}:{seconds % 60:02}")
    return "\n".join([*lines, f"Total;;{total};;", ""])


if __name__ == "__main__":
    Path(__file__).with_name("phone-export.csv").write_text(export(), encoding="utf-8")
