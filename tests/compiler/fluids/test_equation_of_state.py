"""The flash and what follows from it, against `thermo` and published values.

Run as a program, it has `thermo` flash every mixture, and not only every twelfth.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import wagopt.compiler.fluids
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.fluids.eos.flash import FlashError, flash, mixture_volume
from wagopt.compiler.fluids.eos.laboratory import saturation_pressure, separate
from wagopt.compiler.fluids.eos.miscibility import minimum_miscibility
from wagopt.compiler.fluids.eos.peng_robinson import Isotherm
from wagopt.compiler.fluids.eos.solubility import co2_solubility
from wagopt.compiler.fluids.eos.viscosity import viscosity
from wagopt.compiler.fluids.file import read_fluid
from wagopt.compiler.plan.composition import Conditions
from wagopt.dsl.units import PSI

thermo = pytest.importorskip("thermo")

PATH = Path(wagopt.compiler.fluids.__file__).with_name("CO2_OIL_EOS.INC")
FLUID = read_fluid(Scanner(PATH, PATH.read_text()), "field", None).composition
EOS, OIL, CO2 = FLUID.eos, FLUID.oil, FLUID.streams[0]
SOLVENT = np.array([0, 0.77, 0.2, 0.03, 0, 0, 0])
CONSTANTS = {
    "Tcs": EOS.critical_temperature.tolist(),
    "Pcs": (1e5 * EOS.critical_pressure).tolist(),
    "omegas": EOS.acentric_factor.tolist(),
}
SETTINGS = CONSTANTS | {"kijs": EOS.interaction.tolist()}


def their_phase(x, pressure):
    """Its ln fugacities and its molar volume."""
    found = thermo.PR78MIX(T=EOS.temperature, P=1e5 * pressure, zs=x.tolist(), **SETTINGS)
    root = found.more_stable_phase
    return np.log(getattr(found, f"fugacities_{root}")), 1000 * getattr(found, f"V_{root}")


def their_flash(eos):
    package = thermo.ChemicalConstantsPackage(MWs=eos.molar_mass.tolist(), **CONSTANTS)
    gas, liquid = (kind(thermo.PR78MIX, SETTINGS) for kind in (thermo.CEOSGas, thermo.CEOSLiquid))
    correlations = thermo.PropertyCorrelationsPackage(package, skip_missing=True)
    flasher = thermo.FlashVL(package, correlations, gas=gas, liquid=liquid)
    flasher.PT_SS_TOL = 1e-18

    def phases(z, pressure, temperature=eos.temperature):
        """Each phase's share, composition and molar volume, the heaviest first."""
        found = flasher.flash(T=temperature, P=1e5 * pressure, zs=z.tolist())
        each = zip(found.betas, found.phases, strict=True)
        each = [(share, np.array(phase.zs), 1000 * phase.V()) for share, phase in each]
        return sorted(each, key=lambda phase: -phase[1] @ eos.molar_mass)

    return phases


def gibbs(isotherm, phases, pressure):
    potentials = (np.log(x) + isotherm.log_fugacity_coefficients(x, pressure) for _, x, _ in phases)
    return sum(share * x @ each for (share, x, _), each in zip(phases, potentials, strict=True))


def seeded_mixtures():
    """With their pressures. The last 300 lie about critical points."""
    random = np.random.default_rng(1)
    anywhere = random.dirichlet(np.full(7, 0.8), 1000)
    gases = np.where(random.random((1000, 1)) < 0.5, CO2, SOLVENT)
    added = np.append(random.random(700), random.uniform(0.78, 0.88, 300))[:, None]
    flooded = (OIL + added * (gases - OIL) + 1e-6) * random.lognormal(0, 0.03, (1000, 7))
    z = np.vstack([anywhere, flooded / flooded.sum(axis=1, keepdims=True)])
    pressure = random.uniform(2, 320, len(z))
    pressure[-300:] = saturation_pressure(EOS, z[-300:]).pressure * random.uniform(0.98, 1.005, 300)
    return z, pressure


def compare_with_thermo(z, pressure):
    """The number of splits that agree near a critical point, and of those where thermo is worse."""
    isotherm, theirs = Isotherm(EOS), their_flash(EOS)
    ours = flash(isotherm, z, pressure)
    volumes, near_critical, better = mixture_volume(isotherm, ours, pressure), 0, 0
    for at, p in enumerate(pressure):
        phases, share = theirs(z[at], p), ours.vapor_fraction[at]
        own = [(1 - share, ours.liquid[at], 0), (share, ours.vapor[at], 0)]
        excess = gibbs(isotherm, own, p) - gibbs(isotherm, phases, p)
        assert excess < 1e-9
        if excess < -1e-9:  # thermo stopped at a state of more energy
            better += 1
            continue
        assert volumes[at] == pytest.approx(sum(b * v for b, _, v in phases), rel=1e-4)
        if len(phases) == 2:
            assert ours.liquid[at] == pytest.approx(phases[0][1], abs=1e-3)
            assert ours.vapor[at] == pytest.approx(phases[1][1], abs=1e-3)
            near_critical += np.abs(ours.vapor[at] - ours.liquid[at]).max() < 0.08
    return near_critical, better


def test_flashes_agree_with_thermo_on_thousands_of_mixtures_near_critical_ones_included():
    z, pressure = seeded_mixtures()
    near_critical, better = compare_with_thermo(z[::12], pressure[::12])
    assert near_critical > 8
    assert better < 3
    ours = flash(Isotherm(EOS), z, pressure)
    assert ours.liquid + ours.vapor_fraction[:, None] * (ours.vapor - ours.liquid) == pytest.approx(
        z
    )
    volumes = Isotherm(EOS).molar_volume(np.array([ours.liquid, ours.vapor]), pressure)
    for at, p in enumerate(pressure):
        (liquid, first), (vapor, second) = (
            their_phase(x[at], p) for x in (ours.liquid, ours.vapor)
        )
        assert np.abs(liquid - vapor).max() < 1e-5
        assert np.abs(volumes[:, at] / (first, second) - 1).max() < 1e-5


@pytest.mark.parametrize(("corrected", "psi"), [(True, 2302.89), (False, 2280.81)])
def test_the_bubble_point_of_the_spe5_oil(corrected, psi):
    pressure, bubbles = saturation_pressure(replace(EOS, corrected=corrected), OIL[None])
    assert bubbles[0]
    assert pressure[0] / PSI == pytest.approx(psi, rel=2e-5)


def test_a_mixture_with_absent_components_splits_as_thermo_has_it():
    split = flash(Isotherm(EOS), 0.4 * OIL + 0.6 * SOLVENT, 2000 * PSI)
    assert split.vapor_fraction == pytest.approx(0.485353, abs=2e-6)


def test_a_volume_shift_moves_volumes_and_no_equilibrium():
    shifted, pressure = Isotherm(replace(EOS, volume_shift=np.full(7, 0.1))), np.array(100.0)
    plain, moved = (flash(isotherm, OIL, pressure) for isotherm in (Isotherm(EOS), shifted))
    assert moved.vapor_fraction == plain.vapor_fraction
    covolume = 0.077796 * 0.0831446 * OIL @ (EOS.critical_temperature / EOS.critical_pressure)
    lost = mixture_volume(Isotherm(EOS), plain, pressure) - mixture_volume(shifted, moved, pressure)
    assert lost == pytest.approx(0.1 * covolume, rel=1e-5)


@pytest.mark.parametrize("x", [OIL, CO2, SOLVENT])
def test_viscosity_is_that_of_another_code_for_lohrenz_bray_and_clark(x):
    from chemicals.viscosity import Lorentz_Bray_Clarke

    volume = Isotherm(EOS).molar_volume(x, np.array(250.0))
    constants = EOS.molar_mass, EOS.critical_temperature, 1e5 * EOS.critical_pressure
    lists = (each.tolist() for each in (x, *constants, EOS.critical_volume / 1000))
    theirs = 1000 * Lorentz_Bray_Clarke(EOS.temperature, 250e5, volume / 1000, *lists)
    # It has the last coefficient as first printed; Eclipse has that of Jossi, Stiel and Thodos.
    eos = replace(EOS, viscosity_coefficients=np.append(EOS.viscosity_coefficients[:4], 0.0093724))
    assert viscosity(eos, x, volume) == pytest.approx(theirs, rel=2e-3)


def test_two_separator_stages_keep_the_oil_that_thermo_finds():
    stages, theirs = (Conditions(320.0, 25.0), EOS.standard), their_flash(EOS)
    liquid, moles = (OIL + 0.1 * CO2) / 1.1, 1.0
    ours = separate(replace(EOS, separators=stages), liquid)
    assert ours.oil > 1.001 * separate(EOS, liquid).oil
    for temperature, pressure in stages:
        share, liquid, volume = theirs(liquid, pressure, temperature)[0]
        moles *= share
    assert ours.oil == pytest.approx(moles * volume, rel=1e-5)
    assert ours.gas == pytest.approx((1 - moles) * 23.684, rel=1e-4)


def test_two_components_are_miscible_from_their_critical_pressure():
    """They have one tie line at each pressure."""
    methane, decane = np.eye(7)[[1, 4]]
    mixtures = decane + np.linspace(0.8, 0.96, 17)[:, None] * (methane - decane)
    critical = saturation_pressure(EOS, mixtures).pressure.max()
    found = minimum_miscibility(
        replace(FLUID, oil=mixtures[0] / 4 + 0.75 * decane, streams=methane[None])
    )
    assert found.pressure == pytest.approx(critical, rel=0.015)


def test_the_spe5_solvent_is_miscible_by_many_contacts_before_it_is_by_the_first():
    mixtures = OIL + np.linspace(0.7, 0.9, 21)[:, None] * (SOLVENT - OIL)
    first_contact = saturation_pressure(EOS, mixtures).pressure.max()
    assert first_contact / PSI == pytest.approx(3874, rel=0.003)  # Killough and Kossack's
    assert minimum_miscibility(replace(FLUID, streams=SOLVENT[None])).pressure < 0.9 * first_contact


def test_water_holds_the_co2_that_wiebe_and_gaddy_measured_and_brine_less():
    pressure = np.array([50.7, 101.3, 202.6, 405.3])
    fresh = co2_solubility(pressure, 323.15, 0.0)
    assert fresh == pytest.approx([0.77, 1.14, 1.31, 1.50], rel=0.05)
    assert co2_solubility(pressure, 323.15, 0.1) / fresh == pytest.approx(0.7, abs=0.05)


def test_a_flash_that_does_not_converge_gives_no_answer(monkeypatch):
    monkeypatch.setattr("wagopt.compiler.fluids.eos.flash._MOST_ITERATIONS", 3)
    with pytest.raises(FlashError):
        flash(Isotherm(EOS), OIL, 100.0)


if __name__ == "__main__":
    print("near a critical point, and with less energy:", compare_with_thermo(*seeded_mixtures()))
