"""Measures a running Ausculta at a large project's scale, each figure beside a yardstick from the same run.

.venv/bin/python -m benchmarks.scale [--postgres URL --redis URL] [--only loads,charts,map,stream] [--share 0.1]

It runs on Linux. InfluxDB 1 is measured too if `influxd` is on the PATH.
"""

import argparse
import multiprocessing
import signal
import sys
from importlib import import_module

from benchmarks.scale.installation import running

MEASURES = {"loads": "loads", "charts": "charts", "map": "site_map", "stream": "stream"}


def measure(names: list[str], share: float, rate: float, postgres: str, redis: str) -> None:
    print(f"\n{'PostgreSQL and Redis' if postgres else 'SQLite'}", flush=True)
    with running(postgres, redis) as installation:
        installation.rate = rate
        for name in names:
            for line in import_module(f"benchmarks.scale.{MEASURES[name]}").measure(installation, share):
                print(f"  {line}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--postgres", default="postgres://postgres@127.0.0.1:5432/postgres")
    parser.add_argument("--redis", default="redis://127.0.0.1:6379/10")
    parser.add_argument("--databases", default="sqlite,postgres")
    parser.add_argument("--only", default=",".join(MEASURES))
    parser.add_argument("--share", type=float, default=1, help="of the full sizes, for a quick look")
    parser.add_argument("--rate", type=float, default=20, help="small uploads a second, in the stream")
    given = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that its servers are stopped
    for database in given.databases.split(","):
        backing = (given.postgres, given.redis) if database == "postgres" else ("", "")
        # Django takes its settings once, so each database has a process of its own.
        process = multiprocessing.Process(
            target=measure, args=(given.only.split(","), given.share, given.rate, *backing)
        )
        process.start()
        process.join()
        if process.exitcode:
            sys.exit(1)


if __name__ == "__main__":
    main()
