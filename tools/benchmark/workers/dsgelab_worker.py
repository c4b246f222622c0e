"""dsgelab, with the economy given either as text or as a Python function."""

import math
import re
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any

import dsgelab
import numpy as np

from ..economy import PARAMETERS, Economy, countries
from .protocol import CHECK_PERIODS, CHECK_SEED, Adapter, Job, Reply, compare, serve


def build(economy: Economy, symbolic: bool) -> Any:
    # dsgelab's shocks are dated t + 1 without saying so.
    equations = [re.sub(r"\b(e\d+)\(\+1\)", r"\1", row) for row in economy.transitions + economy.equations]
    equations = [row.replace("^", "**") for row in equations]
    names = {"states": economy.states, "jumps": economy.jumps, "shocks": economy.shocks}
    if symbolic:
        from dsgelab.symbolic import from_equations

        return from_equations(equations, parameters=list(PARAMETERS), **names)

    def attribute(match: re.Match[str]) -> str:
        name, lead = match.groups()
        owner = "p" if name in PARAMETERS else "eps" if name in economy.shocks else "nxt" if lead else "cur"
        return name if name == "exp" else f"{owner}.{name}"

    # The function that a user would type, written out from our own text.
    rows = [re.sub(r"([A-Za-z]\w*)(\(\+1\))?", attribute, row) for row in equations]
    residuals = ", ".join("{} - ({})".format(*row.split("=")) for row in rows)
    return dsgelab.Model(
        equations=eval(f"lambda nxt, cur, eps, p: [{residuals}]", {"exp": math.exp}), **names
    )


def answer(job: Job) -> Reply:
    economy = countries(job["n"])
    model = build(economy, job["symbolic"])
    covariance = np.eye(len(economy.shocks))

    def resolve(guess: dict[str, float], direct_limit: int, beta: float) -> Any:
        first = dsgelab.solve(model, SimpleNamespace(**PARAMETERS | {"beta": beta}), guess=guess)
        return dsgelab.solve_second_order(first, covariance, direct_limit=direct_limit)

    def routes(solution: Any) -> dict[str, Callable[[float], Any]]:
        guess = solution.first.steady.values
        return {f"direct_limit={limit}": partial(resolve, guess, limit) for limit in (6000, 0)}

    def simulate(solution: Any, periods: int) -> Any:
        return solution.simulate(periods, seed=CHECK_SEED, burn=1, levels=True)

    def numbers(solution: Any) -> Any:
        paths = simulate(solution, CHECK_PERIODS)
        return np.column_stack([paths[name] for name in economy.jumps])

    solve = partial(resolve, economy.guess, 6000, PARAMETERS["beta"])
    return compare(job, Adapter(solve, routes, simulate, numbers))


if __name__ == "__main__":
    serve(answer, ["dsgelab", "sympy", "numpy", "scipy"])
