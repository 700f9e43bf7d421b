"""Compare with other libraries: ``python -m asv_bench.comparisons [topic ...]``."""

import argparse
import importlib

from threadpoolctl import threadpool_limits

import bernstein

TOPICS = (
    "evaluation",
    "batches",
    "scaling",
    "algebra",
    "geometry",
    "piecewise",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", help=f"any of {', '.join(TOPICS)}")
    topics = parser.parse_args().topics or TOPICS
    if unknown := set(topics) - set(TOPICS):
        parser.error(f"unknown topics {sorted(unknown)}; use any of {TOPICS}")
    bernstein.show_config()
    for number, topic in enumerate(topics, 1):
        print(f"\n[{number}/{len(topics)}] {topic}", flush=True)
        module = importlib.import_module(f"{__package__}.{topic}")
        with threadpool_limits(1):
            module.main()


if __name__ == "__main__":
    main()
