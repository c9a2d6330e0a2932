"""Small random decks, written without any of wagopt's code."""

from dataclasses import dataclass
from random import Random

from random_decks.field import FieldModel
from random_decks.model import Model
from random_decks.schedule import Schedule

FIRST_FIELD = 1000  # the seeds before it give level boxes with one set of tables


@dataclass(frozen=True)
class RandomDeck:
    text: str
    controls: str  # blocks of a study that name one well, and have it do what the deck does


def random_deck(seed):
    # Apart, so that a new kind of grid or fluid leaves the schedules as they are.
    model = (FieldModel if seed >= FIRST_FIELD else Model)(Random(f"model {seed}"))
    schedule = Schedule(Random(f"schedule {seed}"), model)
    return RandomDeck(model.text + schedule.text, schedule.controls)
