import pytest

THICK = "reservoir { cell = 50 x 40 x 100 m }\n"  # about 304 bar in one layer, and 312 in the next


@pytest.mark.parametrize(
    ("blocks", "dead"),
    [
        ("controls { fix bhp of P1 at 308 bar }", False),
        ("controls { fix bhp of P1 at 313 bar }", True),
        ("wells { producer P1 at (1, 1) layers 1 }\ncontrols { fix bhp of P1 at 308 bar }", True),
        # A column of water gains on the oil beside it.
        ("controls { fix bhp of I1 at 303 bar }", False),
        ("controls { fix bhp of I1 at 299 bar }", True),
    ],
)
def test_a_well_can_flow_if_any_of_its_layers_can(compiled, blocks, dead):
    warnings = compiled(THICK + blocks).warnings
    assert ["can never flow" in warning.message for warning in warnings] == [True] * dead
