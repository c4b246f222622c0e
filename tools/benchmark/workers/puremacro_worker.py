"""puremacro, reading the same file as Dynare."""

from collections.abc import Callable
from functools import partial
from typing import Any

from puremacro import dsge

from ..economy import PARAMETERS, countries, mod_file
from .protocol import CHECK_PERIODS, Adapter, Job, Reply, check_shocks, compare, serve


def answer(job: Job) -> Reply:
    economy = countries(job["n"])
    text = mod_file(economy)
    options = {"verify_derivatives": False, "states": economy.states}
    # load_mod is the quicker way to one solution, but only read_mod gives equations that can be used again.
    model = dsge.read_mod(text) if job["task"] == "resolve" else None

    def resolve(guess: dict[str, float], algorithm: str, beta: float) -> Any:
        assert model is not None
        return dsge.solve_dynare_2nd_order(
            model.compile_equations(),
            variables=model.variables,
            shocks=model.shocks,
            params=PARAMETERS | {"beta": beta},
            guess=guess,
            solve_algo=algorithm,
            **options,
        )

    def solve() -> Any:
        if model is None:
            return dsge.load_mod(text, order=2, solve_algo="hybr", **options)
        return resolve(economy.guess, "hybr", PARAMETERS["beta"])

    def routes(first: Any) -> dict[str, Callable[[float], Any]]:
        guess = first.steady_state.to_dict()
        return {f"solve_algo={name}": partial(resolve, guess, name) for name in ("hybr", "block")}

    def numbers(solution: Any) -> Any:
        deviations = solution.simulate(CHECK_PERIODS + 1, shocks=check_shocks(job["n"]), burn=0).to_frame()
        return (deviations + solution.steady_state)[economy.jumps].iloc[1:]

    return compare(job, Adapter(solve, routes, lambda solution, T: solution.simulate(T, burn=0), numbers))


if __name__ == "__main__":
    serve(answer, ["puremacro", "numpy", "scipy"])
