from wagopt.dsl import read_study, standalone_text

PARTS = """
let cells = "ACT.INC"
reservoir { active = file(cells) }
economics { oil_price = file("prices.csv", column = "ACT.INC") }
variant other {
  ensemble { permeability = files("r-*/K.INC") }
  wells { producer P1 at (2, 2) }
  controls { fix bhp of producers at 200 bar }
  objective { maximize worst(npv) }
}
sweep { sigma in [0.1, 1] }
"""


def test_a_study_written_as_one_file_elsewhere_means_the_same(study, save, meaning):
    for name in ("ACT.INC", "prices.csv", "r-1/K.INC", "r-2/K.INC"):
        save(f"it's here/{name}")
    save("it's here/parts.wag", PARTS)
    how = {"overrides": {"sigma": "0.25"}, "variant": "other"}
    expected = meaning(study('include "it\'s here/parts.wag"', **how)) | {"sweep": None}
    text = standalone_text("s.wag", **how)
    again = read_study(save("best/best.wag", text))
    assert meaning(again) == expected
    assert len(again.sources) == 1


def test_a_parameter_that_only_another_variant_uses_is_left_out(study):
    study(
        "let n = m; let m = 77; let spare = 5\noptimizer { budget = n }\n"
        "variant other { optimizer { seed = spare } }"
    )
    text = standalone_text("s.wag")
    assert "77" in text
    assert "spare" not in text
