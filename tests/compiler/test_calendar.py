"""A date means the same as its day."""

from datetime import date
from pathlib import Path

import pytest

from wagopt.compiler import compile_study
from wagopt.dsl import read_study

START = "schedule { start = 2031-01-01 }\n"
DECK = Path(__file__).parents[1] / "cases" / "decks" / "RATE_LIMIT.DATA"  # from 1 JAN 2030
BLOCKS = """
wells {{ producer P2 at (4, 3) {{ drilled = {0} }} }}
schedule {{ lifetime = {2} }}
economics {{
  oil_price = [500 $/m3, 400 $/m3 from {0}, 300 $/m3 from 1 year]
  capital = [2 MM$, 300 k$ at {1}]
}}"""


def test_dates_in_a_study(compiled, contents):
    dated = compiled(START + BLOCKS.format("2031-02-01", "2032-03-01", "2032-12-21"))
    counted = compiled(BLOCKS.format("31 days", "425 days", "720 days"))
    for part in "wells", "controls", "economics":
        assert contents(getattr(dated, part)) == contents(getattr(counted, part))
    assert dated.economics.capital == ((0, 2e6), (425, 3e5))
    assert (dated.start, counted.start) == (date(2031, 1, 1), None)


@pytest.mark.parametrize(("start", "days"), [("", [0, 59, 365]), ("2030-01-31", [0, 29, 335])])
def test_a_deck_brings_its_own_start(tmp_path, start, days):
    (tmp_path / "s.wag").write_text(
        f'reservoir {{ deck = "{DECK}" }}\n'
        f"schedule {{ lifetime = 2031-01-01; {start and f'start = {start}'} }}\n"
        "economics { oil_price = [9 $/m3 from 2029-01-01, 8 $/m3 from 2030-03-01] }"
    )
    assert compile_study(read_study(tmp_path / "s.wag")).economics.days.tolist() == days


@pytest.mark.parametrize(
    "table",
    [
        "date,Brent ($/m3)\n2031-01-01,500\n2032-01-01,420.5\n",
        "Date,Brent ($/m3)\n2029-06-30,1\n2030-12-01,500\n2032-01-01 00:00:00,420.5\n2040-1-1,2",
        "Datum;Day;Brent ($/m3)\nx;31.12.2030;500\ny;01.01.2032;420,5",
        "date,Brent ($/m3)\n12/31/2030,500\n1/1/2032,420.5\n2/1/2040,2",
        "date,Brent ($/m3)\n31/12/2030,500\n01/01/2032,420.5",
        'date,Brent ($/m3)\n1 JAN 2031,500\n"January 1, 2032",420.5',
        "Month,Brent ($/m3)\nJan-2031,500\n2032-01,420.5",
        "Year,Date,Brent ($/m3)\n2030,2030-11-30,500\n2032,2032-01-01,420.5\n2032,2032-12-31,1",
        "Year,Brent ($/m3)\n2030,1\n2031,500\n2032,420.5",
    ],
)
def test_dates_in_a_price_file(compiled, table):
    blocks = START + 'economics { oil_price = file("p.csv", column = "Brent") }'
    economics = compiled(blocks, {"p.csv": table}).economics
    assert economics.days.tolist() == [0, 365, 720]
    assert economics.cash[:, 0].tolist() == [500, 420.5]


@pytest.mark.parametrize("columns", ["start_date,end_date", "start_day,end_day"])
def test_dates_in_a_controls_file(compiled, schedule_from, columns):
    text = f"well,control,{columns},value,unit\nP1,bhp,2031-01-01,2031-02-01,150,bar"
    schedule = schedule_from(compiled(START), text)
    assert (schedule.days[:2].tolist(), schedule.target[:2, 0].tolist()) == ([0, 31], [150, 200])
