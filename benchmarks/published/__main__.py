"""Write docs/published.md."""

import argparse
from pathlib import Path

from . import campello, jennings, liu_whitt
from .parts import PROJECT, prose

_OPENING = """
# Our figures beside the published ones

`python -m benchmarks.published` computes our figures and writes this page, in a few minutes.
Times are for 2 cores of an AMD EPYC. [Methods](methods.md#sources) cites the papers.
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--results", type=Path, default=PROJECT / "out/published", help="where the suites resume from")
    parser.add_argument("--page", type=Path, default=PROJECT / "docs/published.md")
    given = parser.parse_args()
    parts = [prose(_OPENING), *campello.section(given.results), *jennings.section(), *liu_whitt.section()]
    given.page.write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    print(f"Written to {given.page}")


if __name__ == "__main__":
    main()
