from wagopt.dsl import read_study, setting_values


def test_values_are_listed_as_written_with_parameters_and_defaults_filled_in(study):
    values = setting_values(study("optimizer { multiscale = hi_mo(split = 4) }"))
    assert values["optimizer.perturbation"] == values["let.sigma"] == "0.1"
    assert values["wells.diameter"] == "0.5 ft"
    assert values["optimizer.multiscale"] == (
        "hi_mo(split = 4, initial_steps = 2, merge_tolerance = 1%)"
    )
    assert values["objective.2"] == "then maximize cvar(npv, 25%) keeping 99% { ratio = 5:1 }"
    assert values["ensemble.layer_factors"] == "(1 in every layer)"


def test_defaults_are_shown_in_the_studys_units(study):
    values = setting_values(study("reservoir { cell = 8 x 8 x 4 m }"))
    assert (values["wells.diameter"], values["economics.gas_handling"]) == ("0.1524 m", "0 $/m3")


def test_the_values_in_force_make_the_same_study_again(study, save, meaning):
    first = study("""
        wells { producer "P 3" at (2, 2) layers 1..2 { min_bhp = 90 bar } }
        controls { vary icv of P1, "P 3" in 0..1 from 0.5 { perturbation = 1 } }
        execution { executor = lsf(jobs = 2) }
    """)
    blocks = {}
    for key, text in setting_values(first).items():
        block, _, name = key.partition(".")
        if block != "let" and not text.startswith("("):
            blocks.setdefault(block, []).append(text if name.isdigit() else f"{name} = {text}")
    text = "".join(f"{block} {{ {'; '.join(lines)} }}\n" for block, lines in blocks.items())
    again, expected = (
        meaning(read_study(save("b.wag", f'study base "A small field"\n{text}'))),
        meaning(first),
    )
    expected["controls"]["statements"][-1]["block"] = 0
    assert again == expected
