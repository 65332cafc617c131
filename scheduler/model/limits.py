"""Limits of size. Each is well above real use, and is checked before the work that it guards."""

MOST_DAYS = 366
MOST_PERIODS = 110_000  # a year of 5-minute periods, or a day of 1-second ones
MOST_STEPS = 1_000_000  # stretches of constant demand in the horizon
MOST_LOAD = 20_000  # arrival rate × handle time: the people who would be busy at once
MOST_ARRIVALS = 100_000_000  # in the horizon
SHORTEST_HANDLE_TIME = 0.1  # seconds; also of patience
LONGEST_HANDLE_TIME = 7 * 86400
LONGEST_WITHIN = 86400

MOST_SHIFTS = 100
MOST_CONTRACTS = 100
MOST_COVERS = 5_000
MOST_COVERED_PERIODS = 20_000_000  # covers × periods
MOST_PREMIUMS = 400
MOST_BREAKS = 10  # in a shift
MOST_DUTIES = 500_000  # shifts × their starts in the horizon
MOST_PEOPLE = 100_000
MOST_COST = 1e9  # an hour
MOST_FACTOR = 100  # of a premium, or of overtime

MOST_MODEL_BYTES = 2**20
MOST_FILE_BYTES = 256 * 2**20  # also of a workbook once unpacked
MOST_SAMPLED = 100_000  # durations in a sample
MOST_ROWS = 3_000_000
MOST_CELLS = 30_000_000
