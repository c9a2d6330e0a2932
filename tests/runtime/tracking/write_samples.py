"""Writes a sample of each stored format into a folder that holds a `study.wag`. Needs Flow."""

import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import wagopt
from wagopt.cli import invoke


def main(samples):
    def keep_checkpoint(result):
        if sum(point.stage == 1 for point in result.history) == 1:
            shutil.copy(f"mlruns/runs/{result.run_id}/checkpoint.npz", samples)

    with TemporaryDirectory() as project, chdir(project):
        shutil.copy(samples / "study.wag", project)
        artifacts = wagopt.run("study.wag", progress=keep_checkpoint).controls.parent
        assert invoke(["verify"]) == 0
        for name in ("run.json", "result.json", "controls.csv", "verification.json"):
            shutil.copy(artifacts / name, samples)
        sweep = Path("mlruns/runs", wagopt.sweep("study.wag").run_id)
        for name in ("journal.jsonl", "artifacts/sweep.json"):
            shutil.copy(sweep / name, samples)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
