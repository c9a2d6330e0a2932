"""Every deck in a folder, followed on Flow, against plain Flow. Exits with 1 if one misses.

    python -m benchmarks.following FOLDER

A deck that lacks a PERM.INC gets the first one under `realizations/`, as Egg's needs.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import resfo

import wagopt
from benchmarks.flow_agreement import heading

VECTORS = {"FOPT": "oil_produced", "FWPT": "water_produced", "FGPT": "gas_produced"}
VECTORS |= {"FWIT": "water_injected", "FGIT": "gas_injected"}


def plain_flow(deck):
    """The last of each vector, or None if Flow does not run the deck."""
    totals = "".join(f"\n{vector}" for vector in VECTORS).encode()
    for file in filter(Path.is_file, deck.parent.iterdir()):  # an include may hold the section
        file.write_bytes(re.sub(rb"(?m)^SUMMARY", b"SUMMARY" + totals, file.read_bytes()))
    done = subprocess.run(
        ["flow", deck.name, "--threads-per-process=1", "--output-dir=plain"],
        cwd=deck.parent,
        env=os.environ | {"OMP_NUM_THREADS": "1", "TMPDIR": str(deck.parent)},
        capture_output=True,
    )
    if done.returncode:
        return None
    output = deck.parent / "plain"
    names = dict(resfo.read(next(output.glob("*.SMSPEC"))))["KEYWORDS"]
    last = sorted([*output.glob("*.UNSMRY"), *output.glob("*.S[0-9]*")])[-1]
    values = [row for key, row in resfo.read(last) if key == "PARAMS  "][-1]
    return dict(zip(np.char.strip(names.astype(str)), values.tolist(), strict=True))


def largest_error(deck):
    """Of the totals, each as a share of itself or of a 100th of the oil."""
    if (flows := plain_flow(deck)) is None:
        return None
    study = deck.with_name("follow.wag")
    study.write_text(f'reservoir {{ deck = "{deck.name}" }}\neconomics {{ oil_price = 1 $/m3 }}')
    (ours,) = wagopt.simulate(study, simulator="flow").realizations
    floor = max(0.01 * ours.oil_produced, 1.0)
    return max(
        abs(getattr(ours, name) - flows[vector]) / max(flows[vector], floor)
        for vector, name in VECTORS.items()
        if vector in flows
    )


def copied(deck, cases, scratch):
    """With the folder at the top of `cases` that holds it, for its includes."""
    top = cases / deck.relative_to(cases).parts[0]
    folder = top if top.is_dir() else cases
    shutil.copytree(folder, scratch, dirs_exist_ok=True, copy_function=shutil.copyfile)
    for each in [scratch, *filter(Path.is_dir, scratch.rglob("*"))]:
        each.chmod(0o755)
    for permeability in sorted(scratch.glob("realizations/*/PERM.INC"))[:1]:
        shutil.copyfile(permeability, scratch / "PERM.INC")
    return scratch / deck.relative_to(folder)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    cases, worst = parser.parse_args().folder.resolve(), 0.0
    heading("Deck", "Largest error")
    for deck in sorted(cases.rglob("*.DATA")):
        if re.search(rb"(?m)^RUNSPEC", deck.read_bytes()):
            with TemporaryDirectory() as scratch:
                error = largest_error(copied(deck, cases, Path(scratch)))
            shown = "plain Flow does not run it" if error is None else f"{error:.3%}"
            print(f"| {deck.relative_to(cases)} | {shown} |", flush=True)
            worst = max(worst, error or 0.0)
    sys.exit(worst > 0.005)
