import csv
import io

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wagopt.compiler import compile_study
from wagopt.compiler.controls.read import read_controls
from wagopt.compiler.controls.write import format_controls
from wagopt.compiler.plan.schedule import Mode
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError

HEADER = "well,control,start_day,end_day,value,unit\n"
CLEAN = HEADER + "P1,bhp,0,45.5,150.25,bar\nI1,gas_rate,0,180,12500,m3/day\nP2,icv2,90,720,0.125,\n"
VALVES = "controls { vary icv of all in 0..1 from 0.5 }\n"
MOVING = "controls { vary half_cycle of injectors in 1..400 days from 180 days }\n"


def assert_same(one, other):
    assert one.days.tolist() == other.days.tolist()
    assert (one.mode == other.mode).all() and (one.injects_gas == other.injects_gas).all()
    assert_allclose(one.target, other.target, rtol=1e-14)
    assert_allclose(one.valves, other.valves, rtol=1e-14)


@pytest.mark.parametrize(
    "blocks",
    [
        VALVES,
        "reservoir { cell = 100 x 100 x 30 ft }\ncontrols { fix oil_rate of P1 at 90 STB/day }",
        "schedule { lifetime = 1000.1234567 days; step = 83.3436214 days }",
        VALVES + MOVING,
        MOVING + "controls { max_gas_injection = 20000 m3/day }",
        MOVING + "controls { vary bhp of I1 in 300..400 bar from 350 bar }",
        MOVING + "controls { fix bhp of injectors at 350 bar }\n"
        "controls { fix gas_rate of I2 at 5 m3/day }",
    ],
)
def test_a_written_file_reads_back_as_the_same_schedule(compiled, schedule_from, blocks):
    plan, random = compiled(blocks), np.random.default_rng(0)
    for scale in (0, 0.1, 1, 3):
        schedule = plan.controls.schedule(scale * random.standard_normal(plan.controls.start.size))
        assert_same(schedule_from(plan, format_controls(plan, schedule)), schedule)


def test_the_rate_rows_of_an_injector_are_its_half_cycles(compiled, schedule_from):
    plan = compiled("schedule { step = 180 days }\n" + MOVING)
    spans = [("gas", 0, 100), ("water", 100, 400), ("gas", 400, 420), ("water", 420, 720)]
    rows = [f"I1,{fluid}_rate,{start},{end},7,m3/day" for fluid, start, end in spans]
    schedule = schedule_from(plan, HEADER + "\n".join(rows))
    assert schedule.days.tolist() == [0, 100, 180, 360, 400, 420, 540, 720]
    assert schedule.injects_gas[:, 2:].T.tolist() == [[1, 0, 0, 0, 1, 0, 0], [1, 1, 0, 1, 1, 1, 0]]
    assert [row for row in format_controls(plan, schedule).split("\n") if row[:2] == "I1"][
        :4
    ] == rows


def test_what_a_file_leaves_out_keeps_the_studys_start(compiled, schedule_from):
    rows = (
        "I2,gas_rate,0,180,1,m3/day\nI2,gas_rate,360,540,2,m3/day\nP1,liquid_rate,90,180,5,m3/day\n"
    )
    schedule = schedule_from(compiled(), HEADER + rows)
    assert_allclose(schedule.target[::2, 3], [1, 100, 2, 100])
    assert_allclose(schedule.target[:3, 0], [200, 5, 200])
    assert schedule.mode[:3, 0].tolist() == [Mode.BHP, Mode.LIQUID_RATE, Mode.BHP]
    assert (schedule.valves == 1).all()


def test_the_channel_cases_controls_are_written_back_row_for_row(channel):
    plan = compile_study(read_study(channel / "co2_wag.wag"))
    written = format_controls(plan, read_controls(plan, channel / "WAG_VARIED.csv"))

    def rows(text):
        table = list(csv.reader(io.StringIO(text)))[1:]
        return sorted((*row[:2], *map(float, row[2:5]), row[5]) for row in table)

    assert rows(written) == rows((channel / "WAG_VARIED.csv").read_text())


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ",").replace("m3", "m³").encode("cp1252"),
        CLEAN.replace(",", ";").replace(".", ",").replace("12500", "12.500"),
        CLEAN.replace("12500", '"12,500"').replace("0.125", "12.5%"),
        CLEAN.upper().replace(",", " ,\u00a0").replace("\n", "\r"),
        CLEAN.replace("start_day", "Start Day").replace("m3/day", "Sm3/D").replace("bar", "bara"),
        CLEAN.replace(HEADER, "Well Name,Control,Start (days),End [d],Value,Units\n"),
        pytest.param(CLEAN + ",,,,,\n" * 2**20, id="padded to a whole sheet"),
        '"Controls, final",,\n\n' + CLEAN.replace("\nI1", "\n,,,,,\n# checked\nI1") + "\n\n",
        "note,value,unit,end_day,start_day,control,well\n"
        '"two\nlines, ""quoted""",0.125,-,720,90,icv2,P2\n,12500,m3/d,180,0,gas_rate,I1\n'
        ",150.25,bar,45.5,0,bhp,P1,,\n",
    ],
)
def test_a_controls_file_reads_the_same_however_it_was_saved(compiled, schedule_from, saved):
    plan = compiled()
    assert_same(schedule_from(plan, saved), schedule_from(plan, CLEAN))


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "-A,B", "'+x"])
def test_a_wells_name_stays_text_in_a_spreadsheet_and_reads_back(compiled, schedule_from, name):
    plan = compiled(f'wells {{ producer "{name}" at (4, 1) }}')
    schedule = plan.controls.schedule(plan.controls.start + 1)
    text = format_controls(plan, schedule)
    assert list(csv.reader(io.StringIO(text)))[-1][0] == f"'{name}"
    assert_same(schedule_from(plan, text), schedule)


def test_a_header_alone_is_refused(compiled, tmp_path):
    (tmp_path / "empty.csv").write_text(HEADER + ",,,,,\n")
    with pytest.raises(StudyError, match="no controls below it"):
        read_controls(compiled(""), tmp_path / "empty.csv")


BY_ROW = HEADER + (
    "P1,bhp,0,180,150.5,bar\nP1,bhp,180,360,160,bar\nP1,bhp,360,720,170,bar\n"
    "I1,gas_rate,0,180,12500,m3/day\nI1,water_rate,180,360,90,m3/day\nP2,icv2,360,720,0.25,\n"
)
BY_WELL = (
    "start_day,end_day,P1 bhp (bar),I1 gas_rate (m3/day),I1 water_rate (m3/day),P2 icv2,note\n"
    "0,180,150.5,12500,,,first slug\n180,360,160,,90,,\n360,720,170,,,0.25,\n"
)


@pytest.mark.parametrize(
    "saved",
    [
        BY_WELL,
        BY_WELL.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-8-sig"),
        BY_WELL.replace(",", "\t").upper().encode("utf-16"),
        "Plan B\n\nStep,Day,P1 [bar],Gas rate of I1,I1:water_rate,P2.icv2\n,,,m3/d,m3/d,%\n"
        "1,0,150.5,12500,0,-\n# revised\n2,180,160,0.0,90,-\n3,360,170,,,25\n",
        "control,start_day,end_day,unit,P1,P2,I1\nbhp,0,180,bar,150.5,,\nbhp,180,360,bar,160,,\n"
        "bhp,360,720,bar,170,,\ngas_rate,0,180,m3/day,,,12500\nwater_rate,180,360,m3/day,,,90\n"
        "icv2,360,720,,,0.25,\n",
    ],
)
def test_a_column_for_each_well_reads_like_a_row_for_each(compiled, schedule_from, saved):
    plan = compiled()
    assert_same(schedule_from(plan, saved), schedule_from(plan, BY_ROW))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,P1 (bar),PI (bar)\n0,150,160", "1:14: error: the column `PI .bar.` has numbers"),
        ("day,P1 (bar),P2 bph (bar)\n0,150,160", "is no control of any well"),
        ("day,P1 (m3/day)\n0,150", "could be `oil_rate` or `liquid_rate`"),
        ("day,P1 bhp\n0,150", "it has no unit"),
        ("day,P1 (bar),P1 (STB/day)\n0,150,", "there are two columns"),
        ("day,I1 gas_rate (m3/d),I1 water_rate (m3/d)\n0,5,6", "both a gas rate and a water"),
        ("day,P1 (bar)\n90,150\n0,160", "end_day must be after start_day"),
        ("day,P1 (bar)\n0,150\n720,160", "past the lifetime"),
        ("day,P1 (bar)\n", "no controls below it"),
    ],
)
def test_a_doubtful_column_is_refused(compiled, schedule_from, text, message):
    with pytest.raises(StudyError, match=message):
        schedule_from(compiled(), text)
