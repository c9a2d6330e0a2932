import pytest

from wagopt.dsl import limits

DOUBLING = "\n".join(f"let a{n} = [{', '.join([f'a{n + 1}'] * 30)}]" for n in range(8))
CHAIN = "\n".join(f"let a{n} = a{n + 1}" for n in range(2000))
AXES = "".join(f"let {name} = 1\nsweep {{ {name} in {list(range(30))} }}\n" for name in "abc")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#" * limits.STUDY_BYTES, "the limit is 1,000,000"),
        ("let a = " + "[" * 5000 + "]" * 5000, "brackets are nested more than 20 deep"),
        ("a {" * 5000 + "}" * 5000, "brackets are nested more than 20 deep"),
        ("let a = [" + "1, " * 16_000 + "]", "this statement has more than 30,000 words"),
        ("1 2 3 4\n" * 120_000, "this file has more than 100,000 words"),
        (DOUBLING, "filling in the parameters gives over 30,000 values"),
        (CHAIN, "parameters are nested more than 20 deep"),
        (AXES, "this sweep has 27,000 runs, and the limit is 10,000"),
        ("sweep { sigma in [1, 2]; repeats = 9999 }", "has 19,998 runs, and the limit is 10,000"),
        ("optimizer { perturbation = 1e999 }", "`1e999` is too large a number"),
        ('include "s.wag"', "these files include each other: s.wag -> s.wag"),
    ],
    ids=lambda text: text[:30],
)
def test_a_study_past_a_limit_is_refused(errors, text, message):
    (error,) = errors(text)
    assert error.endswith(message)


def test_a_cycle_of_includes_is_named(errors, save):
    save("a.wag", 'include "sub/b.wag"')
    save("sub/b.wag", 'include "../a.wag"')
    assert errors('include "a.wag"') == [
        "sub/b.wag:1:9: these files include each other: a.wag -> b.wag -> a.wag"
    ]


def test_includes_may_be_neither_too_deep_nor_too_many(errors, save):
    for number in range(30):
        save(f"deep{number}.wag", f'include "deep{number + 1}.wag"')
        save(f"wide{number}.wag", f'include "wide{number + 1}.wag"\n' * 9 * (number < 15))
    assert errors('include "deep0.wag"') == [
        "deep19.wag:1:9: includes are nested more than 20 deep"
    ]
    assert "at most 200 includes" in errors('include "wide0.wag"')[0]


def test_a_flood_of_errors_is_cut_short(errors):
    found = errors("?\n" * 80)
    assert len(found) == limits.ERRORS + 1
    assert found[-1] == "s.wag:52:1: and 30 more, from here on"
