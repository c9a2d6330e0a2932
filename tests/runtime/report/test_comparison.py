import pytest

from wagopt.runtime.display.wording import money
from wagopt.runtime.report import comparison


def pair(done, settings, **changes):
    other = done.result.model_copy(update={"settings": done.result.settings | settings, **changes})
    return {"aaaa first": done.result, "bbbb second": other}


def test_only_the_settings_that_differ_are_listed(done):
    table = comparison.differing_settings(pair(done, {"optimizer.method": "enopt", "let.x": "1"}))
    assert table.headers == ["Setting", "aaaa first", "bbbb second"]
    assert table.rows == [["optimizer.method", "ss_stosag", "enopt"], ["let.x", "–", "1"]]


@pytest.mark.parametrize(
    ("key", "changes", "cautions"),
    [
        ("optimizer.method", {}, []),
        ("economics.oil_price", {}, ["economics"]),
        ("ensemble.permeability", {}, ["realizations"]),
        ("ensemble.realizations", {"realizations": ("a", "b")}, ["realizations"]),
    ],
)
def test_runs_whose_npvs_are_not_alike_get_a_caution(done, key, changes, cautions):
    found = comparison.cautions(pair(done, {key: "other"}, **changes))
    assert all(word in text for word, text in zip(cautions, found, strict=True))


def test_a_run_that_has_simulated_nothing_can_be_compared(done):
    nothing = {"history": (), "stages": (), "initial": None, "held_out": None, "status": "failed"}
    page = comparison.comparison_page(pair(done, {}, **nothing))
    rows = {row[0]: row[1:] for row in page.sections[1].table.rows}
    assert (rows["Why it stopped"], rows["Gain"][1]) == (["Budget spent", "Failed", ""], "–")
    assert [headline.remark for headline in page.headlines] == ["aaaa first"] * 2
    assert all(section.picture.startswith(b"\x89PNG") for section in page.sections[2:])


def test_each_result_comes_with_its_change_from_the_first_run(done):
    earlier = pair(done, {}, history=done.result.history[:1])
    first, second = (result.final.mean for result in earlier.values())
    table = comparison.statistics(earlier)
    assert table.headers == ["Result", "aaaa first", "bbbb second", "Change"]
    change = f"-{money(first - second)} (-{100 * (1 - second / first):.1f}%)"
    assert table.rows[0] == ["Mean NPV", money(first), money(second), change]
