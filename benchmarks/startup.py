"""How long `wag check` and `wag simulate` take on the channel case, with compiled code cached.

python benchmarks/startup.py
"""

from statistics import median

from measure import CHANNEL, wag

TARGETS = {"check": 1.0, "simulate": 3.0}  # seconds
REPEATS = 5


def seconds_for(command):
    return wag(CHANNEL, command, "co2_wag.wag")[0].wall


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
