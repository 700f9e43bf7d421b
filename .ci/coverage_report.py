"""Sums gcov's counts, which come as JSON on the standard input, by line and folder.

A line counts as reached if it ran in any module and for any instruction set.
"""

import json
import re
import sys
from collections import Counter, defaultdict
from pathlib import Path


def read_counts() -> dict[str, Counter[int]]:
    counts: dict[str, Counter[int]] = defaultdict(Counter)
    for report in sys.stdin:
        for source in json.loads(report)["files"]:
            if re.fullmatch(r"bernstein/.*\.(pyx|pxd)", source["file"]):
                for line in source["lines"]:
                    counts[source["file"]][line["line_number"]] += line["count"]
    return counts


def main() -> None:
    total, reached = Counter[str](), Counter[str]()
    for path, counts in sorted(read_counts().items()):
        text = Path(path).read_text("utf-8").splitlines()
        for number, count in sorted(counts.items()):
            for folder in (Path(path).parts[1], "all"):
                total[folder] += 1
                reached[folder] += count > 0
            if not count:
                print(f"{path}:{number}: {text[number - 1].strip()}")
    for folder in sorted(total, key=lambda name: (name == "all", name)):
        share = reached[folder] / total[folder]
        print(f"{folder:16}{reached[folder]:7,} of {total[folder]:6,}{share:8.1%}")


if __name__ == "__main__":
    main()
