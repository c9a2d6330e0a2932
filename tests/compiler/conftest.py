"""A small study that each test changes by writing some blocks again."""

import dataclasses
from pathlib import Path

import numpy as np
import pytest

from wagopt.compiler import compile_study
from wagopt.compiler.controls.read import read_controls
from wagopt.dsl import read_study

BASE = """\
reservoir {
  grid = 4 x 3 x 2; cell = 50 x 40 x 10 m; top = 2000 m
  porosity = 0.2; pressure = 300 bar; fluid = co2_oil
}
ensemble { permeability = 100 mD }
wells {
  diameter = 0.2 m; max_bhp = 400 bar
  producer P1 at (1, 1)
  producer P2 at (4, 3)
  injector I1 at (2, 2)
  injector I2 at (3, 2)
}
icvs { zones = [1, 2] }
schedule { lifetime = 720 days; step = 90 days; injection = wag(cycles = 2) }
controls {
  vary bhp of producers in 100..300 bar from 200 bar
  vary gas_rate of injectors in 0..40000 m3/day from 10000 m3/day
  vary water_rate of injectors in 0..400 m3/day from 100 m3/day
}
economics { oil_price = 500 $/m3; water_injection = 30 $/m3; gas_injection = 0.05 $/m3 }
"""


@pytest.fixture(scope="session")
def channel():
    return Path(__file__).parents[1] / "cases" / "channel"


@pytest.fixture(scope="session")
def contents():
    """Any part of a plan as nested lists, which can be compared."""

    def plain(part):
        if dataclasses.is_dataclass(part):
            return [type(part), *(plain(getattr(part, f.name)) for f in dataclasses.fields(part))]
        if isinstance(part, tuple):
            return list(map(plain, part))
        return part.tolist() if isinstance(part, np.ndarray) else part

    return plain


@pytest.fixture
def compiled(tmp_path):
    """Compiles `blocks`, which start on line 1 of study.wag, over the base study."""

    def compile_blocks(blocks="", files=None, **options):
        for name, content in {"base.wag": BASE, "study.wag": blocks, **(files or {})}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True, parents=True)
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        main = tmp_path / "main.wag"
        main.write_text('study small\ninclude "base.wag"\ninclude "study.wag"\n')
        return compile_study(read_study(main), **options)

    return compile_blocks


@pytest.fixture
def schedule_from(tmp_path):
    """Reads text or bytes as a controls file."""

    def read(plan, content):
        path = tmp_path / "controls.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_controls(plan, path)

    return read
