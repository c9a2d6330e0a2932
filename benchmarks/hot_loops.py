"""Where a simulation's time goes, and how much of its arithmetic is vector code.

python benchmarks/hot_loops.py STUDY...
"""

import re
import sys
import time
from pathlib import Path

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.runtime.simulate.builtin import BuiltinSimulator
from wagopt.runtime.simulate.builtin.numerics.jit import _OPTIONS
from wagopt.runtime.simulate.builtin.numerics.reference import by_reference
from wagopt.runtime.simulate.builtin.pressure.newton import solve_pressure
from wagopt.runtime.simulate.builtin.transport.courant import count_substeps
from wagopt.runtime.simulate.builtin.transport.substeps import sort_by_rank
from wagopt.runtime.simulate.builtin.transport.upstream import transport
from wagopt.runtime.simulate.protocol import Job


@intrinsic
def clock(_):
    def emit(context, builder, signature, arguments):
        kind = ir.FunctionType(ir.IntType(64), [])
        counter = cgutils.get_or_insert_function(builder.module, kind, "llvm.readcyclecounter")
        return builder.call(counter, [])

    return numba.int64(), emit


@numba.njit(**_OPTIONS)  # as an entry, but not cached
def timed_march(tables, mesh, wells, controls, cells, flows, aquifers, matrix, work, ticks, counts):
    tables, mesh, cells = by_reference(tables), by_reference(mesh), by_reference(cells)
    for step in range(controls.days.size - 1):
        days, started = controls.days[step + 1] - controls.days[step], clock()
        evaluations, cycles = solve_pressure(
            tables, mesh, wells, controls, step, cells, flows, aquifers, matrix
        )
        solved = clock()
        count_substeps(tables, mesh, wells, flows, aquifers, cells, work.courant, days)
        highest = sort_by_rank(tables, mesh, wells, flows, aquifers, cells, work, days)
        ranked = clock()
        updates = transport(tables, wells, controls, step, flows, cells, work, highest)
        ticks[0] += solved - started
        ticks[1] += ranked - solved
        ticks[2] += clock() - ranked
        counts[0] += evaluations
        counts[1] += cycles
        counts[2] += updates


def profile(study):
    plan = compile_study(read_study(study), simulator="builtin", optimizing=False)
    simulator, job = BuiltinSimulator(plan), Job(0, plan.controls.schedule(plan.controls.start))
    for _ in range(3):
        run, (ticks, counts) = simulator.start(job), np.zeros((2, 3), np.int64)
        model, started = run.model, time.perf_counter()
        state = run.cells, run.flows, run.aquifers, run._matrix, run._work
        timed_march(model.tables, model.mesh, model.wells, run.controls, *state, ticks, counts)
        seconds = time.perf_counter() - started
    pressure, ranking, moving = ticks / ticks.sum()
    cells, (evaluations, cycles, updates) = model.mesh.cells.size, counts / run.steps
    arrays = [a for part in (*state, model.mesh) for a in part if isinstance(a, np.ndarray)]
    print(f"{study.name}: {seconds * 1e3:.0f} ms, {sum(a.nbytes for a in arrays) / 1e6:.1f} MB")
    print(f"  pressure {pressure:.0%}, ranking {ranking:.0%}, transport {moving:.0%}")
    print(f"  a step: {evaluations:.1f} evaluations, {cycles:.1f} multigrid cycles, ", end="")
    print(f"{updates / cells:.1f} updates of a cell")
    print(f"  {pressure * seconds / counts[1] / cells * 1e9:.1f} ns per cell and cycle, ", end="")
    print(f"{moving * seconds / counts[2] * 1e9:.1f} ns per update")


def vector_share():
    """Of the arithmetic instructions in x86 code."""
    (code,) = timed_march.inspect_asm().values()
    kinds = re.findall(r"\bv?(?:add|sub|mul|div|min|max|fn?m(?:add|sub)\d+)([ps])[sd]\b(.*)", code)
    wide = sum(kind == "p" and bool(re.search("[yz]mm", operands)) for kind, operands in kinds)
    print(f"{wide} of {len(kinds)} arithmetic instructions work on eight numbers or more")


def machine_limits():
    square = np.ones((2048, 2048), np.float32)
    for megabytes in 0.25, 8, 512:
        source, target = np.ones((2, int(megabytes * 2**17)), np.float32)
        copies = int(1024 / megabytes)
        started = time.perf_counter()
        for _ in range(copies):
            np.copyto(target, source)
        print(f"copying within {megabytes} MB: {1.074 / (time.perf_counter() - started):.0f} GB/s")
    started = time.process_time()
    square @ square
    print(f"a matrix product: {2 * 2048**3 / (time.process_time() - started) / 1e9:.0f} GFLOP/s")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        profile(Path(name))
    vector_share()
    machine_limits()
