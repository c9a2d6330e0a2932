"""A grid or a table that cannot be used is refused with its keyword and its cell."""

import numpy as np
import pytest
from decks import DECK, before, edited, marked, output, reservoir_of, run_by_hand, write_study
from random_models import array

from wagopt.dsl.diagnostics import StudyError

BOXES = DECK[DECK.index("DX\n") : DECK.index("\nPORO")]


def corners():
    """The small deck's own boxes."""
    j, i = np.mgrid[:5, :6]
    coord = np.stack([np.dstack([300 * i, 250 * j, 0 * i + z]) for z in (7000, 9000)], axis=2)
    levels = np.array([8000.0, 8020, 8020, 8050, 8050, 8090])
    return coord, np.tile(levels[:, None, None], (1, 8, 10))


def with_corners(coord, zcorn, more=""):
    return edited((BOXES, array("COORD", coord) + array("ZCORN", zcorn) + more))


def read(folder, deck):
    write_study(folder, deck)
    return reservoir_of(folder / "SMALL.DATA")


def refusal(folder, deck):
    with pytest.raises(StudyError) as raised:
        read(folder, deck)
    (error,) = raised.value.diagnostics
    return error


def test_boxes_given_by_their_corners_are_the_same_boxes(tmp_path):
    boxes, points = read(tmp_path, DECK), read(tmp_path, with_corners(*corners()))
    assert points.grid.corners and not points.connections
    for name in ("pore_volume", "transmissibility"):
        np.testing.assert_allclose(getattr(points, name), getattr(boxes, name), rtol=1e-10)


def test_a_cell_whose_bottom_lies_above_its_top_is_refused_unless_it_is_inactive(tmp_path):
    coord, zcorn = corners()
    zcorn[3, 2, 7] = 8010
    error = refusal(tmp_path, with_corners(coord, zcorn))
    assert marked(error) == "ZCORN" and "cell (4, 2, 2) inside out" in error.message
    assert read(tmp_path, with_corners(coord, zcorn, "ACTNUM\n 28*1 0 31*1 /"))


def test_pillars_that_cross_are_refused(tmp_path):
    coord, zcorn = corners()
    coord[4, [4, 5]] = coord[4, [5, 4]]
    error = refusal(tmp_path, with_corners(coord, zcorn))
    assert marked(error) == "COORD" and "twists cell (5, 4, 1)" in error.message


def test_a_grid_may_run_either_way_round(tmp_path):
    coord, zcorn = corners()
    usual = read(tmp_path, with_corners(coord, zcorn))
    mirrored = read(tmp_path, with_corners(coord * [1, -1, 1], zcorn))
    np.testing.assert_allclose(mirrored.transmissibility, usual.transmissibility)


def test_a_short_zcorn_is_refused_with_the_first_cell_that_lacks_a_corner(tmp_path):
    coord, zcorn = corners()
    error = refusal(tmp_path, with_corners(coord, zcorn.ravel()[:-3]))
    assert error.message == "ZCORN has 477 values, but needs 480: it ends in cell (4, 4, 3)"


@pytest.mark.parametrize(
    ("change", "message", "pointed_at"),
    [
        (
            before("SOLUTION", "REGIONS\nSATNUM\n 21*1 39*2 /"),
            "SATNUM is 2 in cell (2, 1, 2), but SWOF has only 1 table",
            "39*2",
        ),
        (
            before("SOLUTION", "REGIONS\nPVTNUM\n 59*1 3 /"),
            "PVTNUM is 3 in cell (5, 4, 3), but PVTW has only 1 table",
            "3",
        ),
        (
            before("SOLUTION", "REGIONS\nEQLNUM\n 59*1 2 /"),
            "EQLNUM is 2 in cell (5, 4, 3), but EQUIL",
            "2",
        ),
        (
            before("SOLUTION", "REGIONS\nSATNUM\n 0 59*1 /"),
            "SATNUM must be a whole number from 1, but is 0 in cell (1, 1, 1)",
            "0",
        ),
        (before("PROPS", "MULTFLT\n F9 0 /\n/"), "FAULTS defines no fault `F9`", "F9"),
        (before("PROPS", "FAULTS\n F 1 1 1 1 1 1 Q /\n/"), "`Q` is not a face", "Q"),
        (before("PROPS", "NNC\n 1 1 1 1 1 4 2 /\n/"), "4 is off the grid", "4"),
        (before("PROPS", "MULTREGT\n 1 2 0 2* M /\n/"), "MULTREGT needs MULTNUM", "1"),
        (before("PROPS", "EDIT\nEQUALS\n TRANX -1 /\n/"), "TRANX must not be negative", "T"),
        (
            before("PROPS", "OPERATE\n PERMX 6* SLOG PORO 1 2 /\n/"),
            "depends on their units",
            "SLOG",
        ),
        (before("PROPS", "ZCORN\n 480*1 /"), "needs both COORD and ZCORN", "ZCORN"),
        (before("SUMMARY", "THPRES\n 1 2 /\n/"), "needs the option THPRES", "THPRES"),
        (before("SUMMARY", "AQUFETP\n 1 9000 /\n/"), "joins aquifer 1 to no outer face", "1"),
    ],
)
def test_a_mistake_is_shown_where_it_is(tmp_path, change, message, pointed_at):
    error = refusal(tmp_path, edited(change))
    assert message in error.message and marked(error) == pointed_at


def test_end_points_out_of_order_are_refused(tmp_path):
    deck = edited(
        before("FIELD", "ENDSCALE\n/"), before("SOLUTION", "SWCR\n 59*0.2 0.9 /\nSWU\n 60*0.85 /")
    )
    error = refusal(tmp_path, deck)
    assert (error.message, marked(error)) == ("SWCR exceeds SWU in cell (5, 4, 3)", "0.9")


def test_a_grid_file_gives_the_cells_and_is_refused_if_cut_short(tmp_path, flow):
    coord, zcorn = corners()
    zcorn[:, :, 4:] += 25
    deck = with_corners(coord, zcorn, "ACTNUM\n 28*1 0 31*1 /").replace("24*30", "0.1")
    run_by_hand(tmp_path / "hand" / "HAND.DATA", deck)
    from_file = edited((BOXES, "GDFILE\n 'hand/HAND.EGRID' /"))
    written, named = read(tmp_path, deck), read(tmp_path, from_file)
    assert not named.grid.active[1, 1, 3]
    flows = output(tmp_path / "hand" / "HAND.DATA", "EGRID")["NNC1"]
    assert len(named.connections.cells) == len(flows)
    np.testing.assert_allclose(named.transmissibility, written.transmissibility, rtol=1e-6)
    file = tmp_path / "hand" / "HAND.EGRID"
    file.write_bytes(file.read_bytes()[:2000])
    assert "cut short" in refusal(tmp_path, from_file).message
