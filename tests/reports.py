"""Runs for reports to be drawn of, made without a store."""

import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wagopt.runtime.execute import open_executor
from wagopt.runtime.origin import Origin
from wagopt.runtime.run.optimization import Optimization
from wagopt.runtime.run.replay import replay
from wagopt.runtime.stored.compiling import compile_origin
from wagopt.runtime.tracking.folder import RunFolder

TINY = Path(__file__).with_name("tiny.wag")
MARKUP = "<img src=x onerror=document.title=1> & $5 $x^{$"
STB, MSCF = 0.158987294928, 28.316846592  # m3


class Done(NamedTuple):
    plan: object
    result: object
    before: tuple
    after: tuple

    @property
    def schedule(self):

        return self.plan.controls.schedule(np.array(self.result.logits))


def plan_of(*lines):
    """Of the tiny study with these lines."""
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder) / "study.wag"
        base = f'include "{TINY.as_posix()}"', "optimizer { method = ss_stosag; ratio = 1:1 }"
        study.write_text("\n".join([f'study field "{MARKUP}"', *base, *lines]))
        return compile_origin(Origin(study), None)


def optimized(plan):
    with tempfile.TemporaryDirectory() as folder, closing(open_executor(plan, 1)) as executor:
        search = Optimization(plan, RunFolder(Path(folder)), "0123456789abcdef")
        search.run(executor, lambda _: None, lambda: None)
        again = replay(plan, search.saved, executor, search.failure_log)
    result = search.saved.model_copy(update={"status": "finished", "held_out": again.held_out})
    return Done(plan, result, again.before, again.after)
