"""Runs a three-phase deck on PyPI's `opm-simulators`, in the place of the `flow` program."""

import os
import sys

from opm.simulators import BlackOilSimulator

simulator = BlackOilSimulator(sys.argv[1])
simulator.step_init()
while not simulator.check_simulation_finished():
    simulator.step()
simulator.step_cleanup()
del simulator
os._exit(0)
