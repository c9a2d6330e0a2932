"""The channel case with seven components, beside its black oil.

python -m benchmarks.compositional.channel
"""

from benchmarks.compositional.runs import compiled, timed
from benchmarks.measure import CHANNEL

BLACK_OIL = f'include "{CHANNEL / "co2_wag.wag"}"\n'
EOS = "reservoir { fluid = co2_oil_eos }\n"
LOW = """reservoir { pressure = 2600 psi }
controls { vary bhp of producers in 1000..2500 psi from 1600 psi }
"""
TRAPPING = "reservoir { trapping = land(max_trapped_gas = 0.3) }\n"

if __name__ == "__main__":
    for name, more in ("as it is", ""), ("below the bubble point", LOW), ("trapping", TRAPPING):
        tables, eos = (timed(compiled(BLACK_OIL + fluid + more))[0] for fluid in ("", EOS))
        print(f"{name}: {tables:.3f} s, and {eos:.3f} s: {eos / tables:.1f} times", flush=True)
