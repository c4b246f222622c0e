"""The N-country economy as text, for the peers. smallnoise is timed on its own `economies.countries`."""

import re
from dataclasses import dataclass

BETA, DELTA, ALPHA = 0.99, 0.025, 0.36
PARAMETERS = {
    "beta": BETA,
    "delta": DELTA,
    "alpha": ALPHA,
    "gamma": 2.0,
    "phi": 0.5,
    "rho": 0.95,
    "sig": 0.01,
}
PARAMETERS["A"] = (1 / BETA - 1 + DELTA) / ALPHA  # steady-state capital is 1
NEW_BETA = 0.989  # for the re-solve: A stays put, so steady-state capital falls by 4%


@dataclass(frozen=True)
class Economy:
    states: list[str]
    jumps: list[str]
    shocks: list[str]
    transitions: list[str]
    equations: list[str]
    guess: dict[str, float]


def countries(n: int) -> Economy:
    def each(*templates: str) -> list[str]:
        return [template.replace("#", str(j)) for j in range(1, n + 1) for template in templates]

    euler = (
        "lam*(1+phi*(iv#/k#-delta)) = beta*lam(+1)*(alpha*A*exp(a#(+1))*k#(+1)^(alpha-1)+1-delta"
        "+phi*(iv#(+1)/k#(+1)-delta)*(1+(iv#(+1)/k#(+1)-delta)/2))"
    )
    spending = "+".join(each("c#+iv#+phi/2*k#*(iv#/k#-delta)^2"))
    output = "+".join(each("A*exp(a#)*k#^alpha"))
    guesses = {"k#": 1.0, "a#": 0.0, "c#": 0.08, "iv#": 0.03}
    return Economy(
        states=each("k#") + each("a#"),
        jumps=each("c#") + each("iv#") + ["lam"],
        shocks=["e0", *each("e#")],
        transitions=each("k#(+1) = (1-delta)*k#+iv#") + each("a#(+1) = rho*a#+sig*(e#(+1)+e0(+1))"),
        equations=[*each("c#^(-gamma) = lam", euler), f"{spending} = {output}"],
        guess={name: value for kind, value in guesses.items() for name in each(kind)} | {"lam": 200.0},
    )


def one_period_back(equation: str, letters: str) -> str:
    """Date the variables that start with one of `letters` a period earlier."""
    return re.sub(rf"\b([{letters}]\d+)\b(\(\+1\))?", lambda m: m[1] if m[2] else f"{m[1]}(-1)", equation)


def mod_file(economy: Economy) -> str:
    """The economy in Dynare's language, in which capital is dated at the end of the period."""
    laws = [one_period_back(law, "kae") for law in economy.transitions]
    conditions = [one_period_back(equation, "k") for equation in economy.equations]
    statements = [
        "var " + " ".join(economy.states + economy.jumps),
        "varexo " + " ".join(economy.shocks),
        "parameters " + " ".join(PARAMETERS),
        *(f"{name} = {value!r}" for name, value in PARAMETERS.items()),
        *("model", *laws, *conditions, "end"),
        *("initval", *(f"{name} = {value!r}" for name, value in economy.guess.items()), "end"),
        *("shocks", *(f"var {shock} = 1" for shock in economy.shocks), "end"),
    ]
    return "".join(f"{statement};\n" for statement in statements)
