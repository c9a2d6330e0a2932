"""A program that takes the place of `flow` for three-phase decks, on PyPI's `opm-simulators`."""

import os
import sys

if __name__ == "__main__":
    from opm.simulators import BlackOilSimulator

    deck, *flags = sys.argv[1:]
    simulator = BlackOilSimulator(deck, args=flags)
    simulator.step_init()
    while not simulator.check_simulation_finished():
        simulator.step()
    simulator.step_cleanup()
    del simulator  # which writes the last of the summary
    os._exit(0)
