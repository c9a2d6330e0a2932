"""How long `wag check` and `wag simulate` take on the channel case, with compiled code cached.

python benchmarks/startup.py
"""

import subprocess
import sys
import time
from pathlib import Path
from statistics import median

STUDY = Path(__file__).parents[1] / "tests" / "cases" / "channel" / "co2_wag.wag"
TARGETS = {"check": 1.0, "simulate": 3.0}  # seconds
REPEATS = 5


def seconds_for(command):
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "wagopt", command, STUDY], check=True, capture_output=True
    )
    return time.perf_counter() - began


def main():
    missed = False
    for command, target in TARGETS.items():
        seconds_for(command)  # fills the caches
        times = [seconds_for(command) for _ in range(REPEATS)]
        spread = f"{min(times):.2f} to {max(times):.2f}"
        print(f"wag {command:9}{median(times):5.2f} s ({spread}; target: {target:g} s)")
        missed |= median(times) > target
    raise SystemExit(missed)


if __name__ == "__main__":
    main()
