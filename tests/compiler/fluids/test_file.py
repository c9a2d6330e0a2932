from pathlib import Path

import wagopt.compiler.fluids

PROPS = Path(wagopt.compiler.fluids.__file__).with_name("CO2_OIL.INC").read_text()


def test_a_fluid_file_with_petrels_extras_reads_like_the_clean_one(compiled, contents):
    extras = "NOECHO\nFILLEPS\nROCKOPTS -- Generated\n 1* 1* ROCKNUM /\nRTEMP\n 200 /\n"
    saved = (extras + PROPS.lower().replace("e-6", "D-6")).replace("\n", "\r\n").encode("utf-16")
    plan = compiled('reservoir { fluid = file("F.INC", units = field) }', {"F.INC": saved})
    assert contents(plan.realizations) == contents(compiled().realizations)
