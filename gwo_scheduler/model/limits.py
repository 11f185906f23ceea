"""The size of a cell. These keep every sum of times exact in 64-bit integers."""

MAX_TIME = 10_000_000
MAX_OPERATIONS = 20_000
MAX_MACHINES = 1_000
MAX_ROBOTS = 1_000
MAX_NESTING = 50  # of alternative branches
MAX_QUANTITY = 1_000_000_000
MAX_WEIGHT = 1_000_000
MAX_MOMENT = 320_000_000  # s from the start to a date: about ten years
MAX_PERIODS = 100_000  # that one machine is closed for
MAX_CHANGEOVERS = 4_000_000  # pairs of families, over all machines' different tables
