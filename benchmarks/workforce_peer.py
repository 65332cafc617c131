"""pyworkforce, from JSON to JSON. It has a process to itself, as OR-Tools and HiGHS can't share one."""

import json
import sys
from importlib.metadata import version

from pyworkforce.queuing import ErlangC
from pyworkforce.scheduling import MinRequiredResources


def main() -> None:
    task = json.load(sys.stdin)

    def needed(calls: float) -> int:
        queue = ErlangC(calls, task["handle_time"] / 60, task["within"] / 60, task["period"] // 60)
        return queue.required_positions(task["service_level"])["positions"]

    required = [[needed(calls) if calls else 0 for calls in day] for day in task["calls"]]
    most = 2 * max(map(max, required))
    solver = MinRequiredResources(
        len(required), len(required[0]), task["shifts"], required, most, most, task["costs"], max_search_time=60.0
    )
    json.dump(solver.solve() | {"version": version("pyworkforce")}, sys.stdout)


if __name__ == "__main__":
    main()
