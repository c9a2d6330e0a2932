from pathlib import Path

import numpy as np
import pytest

from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.dsl.diagnostics import StudyError


def scan(text):
    return Scanner(Path("X.INC"), text)


def texts(record):
    return [item and item.text for item in record.items]


@pytest.mark.parametrize(
    "text",
    [
        "PERMX\n 100 100 100 0.25 /",
        "-- exported 1/2/2020\nNOECHO\npermx -- mD / cell\n"
        "3*1.0D+02 -- top\n.25/ 7 of them\nECHO\n",
        "PERMX 100, 100,\t1e2,\n2.5d-1\n/\n/",
        "PERMX\n100,100,100,0.25\n/",
        "PERMX\n3×100. 25E−2 /",
    ],
)
def test_an_array_reads_the_same_however_it_is_written(text):
    scanner = scan(text)
    keyword = scanner.keyword()
    assert keyword.text == "PERMX"
    assert scanner.array(keyword, 4).values.tolist() == [100, 100, 100, 0.25]
    assert scanner.keyword() is None


def test_a_value_knows_its_place_through_repeats_and_comments():
    scanner = scan("PORO\n 2*1 -- 5 5\n  3* 4 /")
    numbers = scanner.numbers(scanner.keyword(), 10)
    np.testing.assert_equal(numbers.values, [1, 1, np.nan, np.nan, np.nan, 4])
    places = [numbers.place(index) for index in (1, 2, 4, 5, 6)]
    assert [(p.line, p.column) for p in places] == [(2, 2), (3, 3), (3, 3), (3, 6), (3, 8)]


def test_records_expand_repeats_and_keep_what_is_quoted():
    scanner = scan("WELSPECS\n 'P/1 -- a' 2* 2*7 * ‘G’ 'P*' P* / note\n B /\n/\nNEXT")
    first, second = scanner.records(scanner.keyword())
    assert texts(first) == ["P/1 -- a", None, None, "7", "7", None, "G", "P*", "P*"]
    assert second[5] is None
    assert scanner.keyword().text == "NEXT"


def test_a_path_needs_no_quotes():
    scanner = scan("INCLUDE\n include/grid/A.INC /")
    assert texts(scanner.record(scanner.keyword(), path=True)) == ["include/grid/A.INC"]


@pytest.mark.parametrize(
    "word", ["0*5", "-2*5", "1.5*2", "2*3*4", "1e999", "inf", "1_0", "1.2.3", "+"]
)
def test_a_malformed_number_is_refused_where_it_stands(word):
    scanner = scan(f"PERMX\n1 {word} /")
    with pytest.raises(StudyError, match=r"^X.INC:2:3: "):
        scanner.numbers(scanner.keyword(), 100)


def test_a_huge_repeat_count_in_a_record_is_refused():
    scanner = scan("EQUIL\n999999999*1 /")
    with pytest.raises(StudyError, match="at most 100,000 items"):
        scanner.record(scanner.keyword())
