"""A level box with one producer on an oil rate and injectors on rates, run on open-darts.

    PYTHON open_darts.py CASE.json ANSWER.json

PYTHON has open-darts, and need not have wagopt. The flash, the densities and the fully implicit
solver are theirs. They have no three-phase rule, no Lohrenz–Bray–Clark and no surface rates, so
those are written here. A single phase is oil or gas by its pseudo-critical temperature alone.
"""

import json
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from darts.engines import well_control_iface as control
from darts.models.darts_model import DartsModel
from darts.nonlinear_solvers import NewtonSolver
from darts.physics.base.physics import PhysicsBase
from darts.physics.base.property_container import PropertyContainer
from darts.physics.properties.basic import ConstFunc
from darts.reservoirs.struct_reservoir import StructReservoir
from dartsflash.components import CompData
from dartsflash.libflash import EoS
from dartsflash.mixtures import Mixture

CASE = json.loads(Path(sys.argv[1]).read_text())
C = SimpleNamespace(**{key: np.array(v) for key, v in CASE.items() if key != "wells"})
# Water is counted in heavy units, so that it does not crowd the oil into a corner of their tables.
WATER, TRACE, PHASES = 300.0, 1e-10, ["gas", "oil", "water"]
PRODUCER = next(well for well in CASE["wells"] if well["phases"][0] == "oil")
COUNT, T = C.names.size, float(C.temperature)
SCALES = np.sqrt(C.mass) * (C.pc / 1.01325) ** (2 / 3) / C.tc ** (1 / 6)
DILUTE = SCALES * np.where(
    T / C.tc > 1.5, 17.78e-5 * np.abs(4.58 * T / C.tc - 1.67) ** 0.625, 34e-5 * (T / C.tc) ** 0.94
)

data = CompData(C.names.tolist(), setprops=False)
data.Pc, data.Tc, data.ac, data.Mw, data.kij = C.pc, C.tc, C.acf, C.mass, C.bic.ravel()
mixture = Mixture(data)
mixture.set_vl_eos(root_order=[EoS.STABLE])
mixture.init_ptflash(split_switch_tol=1e-2, split_tol=1e-12)
eos = mixture.eos["VL"]


def split(pressure, temperature, z):
    """By phase (0 for gas, 1 for oil): its share, its composition and its molar volume."""
    pressure = max(pressure, 1.0)
    for least in 0.0, 1e-5, 1e-4, 1e-3:  # their flash may fail where components are all but absent
        z = np.maximum(z, least) / np.maximum(z, least).sum()
        failed, found = mixture.evaluate(pressure, temperature, z), mixture.get_flash_results()
        if not failed and np.isfinite(found.X).all():
            break
    rows = zip(found.nu, np.reshape(found.X, (-1, COUNT)), strict=False)
    phases = sorted(((nu, x) for nu, x in rows if 0 < nu < 1), key=lambda phase: phase[1] @ C.mass)
    labels = 0, 1
    if len(phases) != 2 or np.abs(phases[0][1] - phases[1][1]).max() < 1e-3:
        phases, labels = [(1.0, z)], [int(z * C.vc @ C.tc > 1.2 * temperature * (z @ C.vc))]
    return {
        label: (nu, x, 1000 * eos.V(pressure, temperature, x))
        for label, (nu, x) in zip(labels, phases, strict=True)
    }


def viscosity(x, volume):
    roots = x * np.sqrt(C.mass)
    scale = np.sqrt(x @ C.mass) * (x @ C.pc / 1.01325) ** (2 / 3) / (x @ C.tc) ** (1 / 6)
    r = x @ C.vc / volume
    dense = 0.1023 + r * (0.023364 + r * (0.058533 + r * (-0.040758 + r * 0.0093324)))
    return roots @ DILUTE / roots.sum() + (dense**4 - 1e-4) * scale


def position(well):
    return int(np.ravel_multi_index(np.array(well["cell"][::-1]) - 1, C.depth.shape))


def water_density(pressure):
    return np.interp(pressure, *C.water[:2])


class Properties(PropertyContainer):
    def evaluate(self, state):
        pressure, _, z = self.get_state(state)
        self.clean_arrays()
        z, volumes = np.maximum(z, 1e-7), np.zeros(3)
        moles = z[:-1].sum()
        for j, (nu, x, volume) in split(pressure, T, z[:-1] / moles).items():
            self.x[j, :-1] = x * (z[:-1] > 1e-7)
            volumes[j], self.mu[j] = moles * nu * volume, viscosity(x, volume)
            self.dens_m[j], self.dens[j] = 1 / volume, x @ C.mass / volume
        self.x[2, -1], self.dens[2], self.mu[2] = 1, water_density(pressure), C.water[2, 0]
        self.dens_m[2] = self.dens[2] / WATER
        volumes[2] = z[-1] / self.dens_m[2]
        self.ph = np.flatnonzero(volumes)
        self.sat[:] = sg, _, sw = volumes / volumes.sum()
        connate = C.swof[0, 0]
        mobile = max(sw - connate, 0)
        in_water = np.interp(connate + mobile + sg, C.swof[0], C.swof[2])
        in_gas = np.interp(mobile + sg, C.sgof[0], C.sgof[2])
        kro = in_water + (in_gas - in_water) * sg / (sg + mobile + 1e-12)
        self.kr[:] = np.interp(sg, *C.sgof[:2]), kro, np.interp(sw, *C.swof[:2])
        self.pc[:] = -np.interp(sg, C.sgof[0], C.sgof[3]), 0, np.interp(sw, C.swof[0], C.swof[3])


class Model(DartsModel):
    def __init__(self):
        super().__init__()
        nz, ny, nx = C.depth.shape
        cells = {name: getattr(C, name).ravel() for name in ("dx", "dy", "dz", "poro", "depth")}
        cells |= {f"perm{axis}": k.ravel() for axis, k in zip("xyz", C.perm, strict=True)}
        self.reservoir = StructReservoir(self.timer, nx, ny, nz, **cells)
        names, steps = [*C.names.tolist(), "H2O"], [5.0] + [float(C.spacing)] * COUNT
        properties = Properties(
            PHASES, names, np.append(C.mass, WATER), 0, 0, TRACE, float(C.rock), T
        )
        properties.density_ev = properties.viscosity_ev = dict.fromkeys(PHASES, ConstFunc(0))
        properties.rel_perm_ev = properties.density_ev
        self.physics = PhysicsBase(names, PHASES, self.timer, steps, epsilon_z=TRACE)
        self.physics.add_property_region(properties)
        # What fills the wellbore of a single connection does not matter, and converges poorly.
        self.nonlinear_solver = NewtonSolver(tolerance=1e-4, well_tolerance_multiplier=1e15)
        self.ts_control.dt_first, self.ts_control.dt_max = 0.05, float(C.step)

    def set_wells(self, verbose=None):
        self.reservoir.add_well("P")
        self.reservoir.add_perforation("P", PRODUCER["cell"], well_index=PRODUCER["index"])

    def set_initial_conditions(self):
        pressure, sw = C.pressure.ravel(), C.sw.ravel()
        oil = (1 - sw) / np.array([1000 * eos.V(p, T, C.oil + TRACE) for p in pressure])
        share = oil / (oil + sw * water_density(pressure) / WATER)
        state = {name: share * max(x, 1e-4) for name, x in zip(C.names, C.oil, strict=True)}
        self.physics.set_initial_conditions_from_array(
            self.reservoir.mesh, state | {"pressure": pressure}
        )

    def set_well_controls(self, drawdown=0.0):
        bhp = C.pressure.ravel()[position(PRODUCER)]
        if drawdown:
            bhp = self.physics.engine.X[position(PRODUCER) * (COUNT + 1)] - drawdown
        well = self.reservoir.wells[0]
        self.physics.set_well_controls(well.control, control.BHP, False, max(bhp, PRODUCER["bhp"]))

    def inject(self, period):
        """Injectors are sources, as their pressure limits are out of reach. Returns their sum."""
        self.sources = np.zeros((self.reservoir.mesh.n_blocks, COUNT + 1))
        for well in CASE["wells"]:
            rate, phase = well["rates"][period], well["phases"][period]
            self.sources[position(well), :-1] += (phase == "gas") * rate * C.gas / C.standard_volume
            self.sources[position(well), -1] += (phase == "water") * rate * C.surface_water / WATER
        return self.sources.sum(axis=0)

    def set_rhs_flux(self, t=None):
        return -self.sources.ravel()

    def moles(self):
        cells = C.depth.size
        held = np.array(self.physics.engine.op_vals_arr).reshape(-1, self.physics.n_ops)
        return (C.dx * C.dy * C.dz * C.poro).ravel() @ held[:cells, : COUNT + 1]


def surface_oil(moles):
    z = np.maximum(moles, TRACE * moles.sum())
    nu, _, volume = split(*C.standard[::-1], z / z.sum()).get(1, (0, 0, 0))
    return z.sum() * nu * volume


started = time.process_time()
model = Model()
model.init()
model.set_output(str(Path(sys.argv[2]).parent / "darts"), save_initial=False)
quiet = {"save_well_data": False, "save_well_data_after_run": False, "save_reservoir_data": False}
days, oil, drawdown, target = [0.0], [0.0], 30.0, PRODUCER["rates"][0]
model.sources = np.zeros((model.reservoir.mesh.n_blocks, COUNT + 1))
model.run(1e-3, verbose=0, **quiet)
for period, end in enumerate(C.days[1:]):
    injected, first = model.inject(period), 0.5
    while days[-1] < end - 1e-6:
        # The drawdown is steered to the oil rate, by short steps while that can be held.
        step = min(4.0 if drawdown < 300 else 32.0, end - days[-1])
        before = model.moles()
        model.set_well_controls(drawdown)
        model.run(step, restart_dt=first, verbose=0, **quiet)
        made, first = surface_oil((before + step * injected - model.moles())[:-1]), 0.0
        days.append(days[-1] + step)
        oil.append(oil[-1] + made)
        drawdown = min(drawdown * np.clip(target * step / made, 0.7, 1.4), 300.0)
        print(f"day {days[-1]:.0f}: {oil[-1]:.0f} m3", file=sys.stderr, flush=True)
pressure = np.array(model.physics.engine.X)[: C.depth.size * (COUNT + 1) : COUNT + 1].mean()
answer = {"days": days, "oil": oil, "pressure": pressure, "seconds": time.process_time() - started}
Path(sys.argv[2]).write_text(json.dumps(answer))
