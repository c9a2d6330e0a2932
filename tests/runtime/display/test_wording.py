import pytest

from wagopt.runtime.display.wording import duration, money, printable, safe_name


@pytest.mark.parametrize(
    ("dollars", "text"),
    [(0, "$0"), (-12345.6, "-$12,346"), (1.2345e6, "$1.234 million"), (5.2513e8, "$525.1 million")],
)
def test_money_has_four_digits_or_more(dollars, text):
    assert money(dollars) == text


def test_durations_come_in_a_unit_that_suits_them():
    texts = [duration(seconds) for seconds in (0.05, 2.5, 45, 600, 9000)]
    assert texts == ["50 ms", "2.5 s", "45 s", "10 min", "2.5 h"]


def test_text_cannot_drive_a_terminal():
    assert printable("a\x1b[2J\r\x9bb\n\tc") == "a\ufffd[2J\ufffd\ufffdb\n\tc"


@pytest.mark.parametrize(
    ("text", "name"),
    [("../../x", "_.._x"), ("..", "_"), ("a\\b:c", "a_b_c"), ("Brønn-1.a", "Brønn-1.a")],
)
def test_text_becomes_one_harmless_file_name(text, name):
    assert safe_name(text) == name
