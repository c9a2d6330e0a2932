"""Cash flow by year, and when it pays back."""

import csv
import io
import math

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.economics import Economics
from wagopt.compiler.spreadsheet.text import as_text
from wagopt.runtime.profiles.calendar import years
from wagopt.runtime.profiles.forecast import Forecast
from wagopt.runtime.simulate.cash_flow import CashFlow, cash_flow, interval_of
from wagopt.runtime.simulate.protocol import Production

CASH_FLOW = "cash_flow.csv"


def cash_between(edges: Floats, production: Production, economics: Economics) -> dict[str, Floats]:
    """Dollars by term, then `net`, and `discounted`, which adds up to the NPV."""
    cash = cash_flow(production, economics, edges)
    period = interval_of(edges, cash.days[:-1])
    terms = cash.terms | {"net": cash.net, "discounted": cash.discounted}
    return {
        name: np.bincount(period, each, edges.size - 1).astype(np.float64)
        for name, each in terms.items()
    }


def cash_by_year(forecast: Forecast) -> dict[str, Floats]:
    """(realizations, years) for each term that is in use."""
    each = [cash_between(years(forecast.plan)[1], *member) for member in forecast]
    tables = {name: np.array([terms[name] for terms in each]) for name in each[0]}
    return {n: table for n, table in tables.items() if table.any() or n in ("net", "discounted")}


def cash_flow_csv(forecast: Forecast) -> str:
    text, terms = io.StringIO(), cash_by_year(forecast)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["realization", "year", *(f"{name} ($)" for name in terms)])
    for row, name in enumerate(forecast.names):
        for column, year in enumerate(years(forecast.plan)[0]):
            amounts = (f"{table[row, column] + 0:.2f}" for table in terms.values())
            writer.writerow([as_text(name), year, *amounts])
    return text.getvalue()


def payback(cash: CashFlow) -> float:
    """The day from which undiscounted cash in hand stays at 0 or above; infinite if none is."""
    after = cash.net.cumsum()
    before = after - cash.net + cash.terms["capital"]  # which is spent as its interval begins
    if after[-1] < 0:
        return math.inf
    owing = np.flatnonzero(np.minimum(before, after) < 0)
    if not owing.size:
        return 0.0
    last = owing[-1]
    if after[last] < 0:
        return float(cash.days[last + 1])
    return float(np.interp(0.0, [before[last], after[last]], cash.days[last : last + 2]))
