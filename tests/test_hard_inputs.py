"""Awkward names, pasted text, poor guesses, bad scaling and extreme preferences give the clean numbers."""

import copy
import pickle
import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import examples
import numpy as np
import pandas as pd
import pytest
from reference import CASES, build, same_rules

import smallnoise as sn
from smallnoise.language.parser import FUNCTIONS


def renamed(case, old, new, in_text=None):
    """The case with one name replaced: declared as `new`, and typed in the equations as `in_text`."""

    def change(value, name):
        if isinstance(value, dict):
            return {change(key, new): change(item, in_text or new) for key, item in value.items()}
        if isinstance(value, list):
            return [change(item, name) for item in value]
        return re.sub(rf"\b{old}\b", name, value) if isinstance(value, str) else value

    model = CASES[case]["model"]
    typed = ("transitions", "equations")
    changes = {key: change(value, (in_text or new) if key in typed else new) for key, value in model.items()}
    changes["utility"] = {key: change(value, in_text or new) for key, value in model["utility"].items()}
    return build(case, **changes)


NAMES = [
    "lambda",
    "Gamma",
    "I",
    "E",
    "S",
    "N",
    "pi",
    "q",
    "e",
    "in",
    "None",
    "self",
    "x0",
    "x1",
    "x2",
    "x5",
    "oo",
    "nan",
    "sin",
]


@pytest.mark.parametrize("case", ["growth_market", "growth_planner"])
@pytest.mark.parametrize("old", ["k", "c", "w", "alpha"])
@pytest.mark.parametrize("new", NAMES)
def test_a_declared_name_means_what_was_declared(case, old, new):
    same_rules(renamed(case, old, new).solve(), build(case).solve())


def test_gamma_can_be_a_variable_and_exp_a_parameter():
    model = sn.Model(
        states=["gamma"], jumps=["log"], transitions=["gamma(+1) = 1 + exp*gamma"],
        equations=["log = exp(log(gamma)) + exp*log(+1)"], parameters={"exp": 0.5},
    )  # fmt: skip
    assert model.solve().steady_state.to_dict() == pytest.approx({"gamma": 2, "log": 4})


@pytest.mark.parametrize(
    ("declared", "typed"),
    [("φ", "ϕ"), ("ϵ", "ε"), ("µ", "μ"), ("β", "𝛽"), ("ϑ", "θ"), ("ϱ", "𝜌"), ("α₁", "α1")],
)
def test_greek_letters_in_any_form(declared, typed):
    clean = build("growth_market").with_parameters(alpha=0.3).solve()
    parameter = renamed("growth_market", "alpha", declared, typed)
    same_rules(parameter.with_parameters({typed: 0.3}).solve(), clean)
    state = renamed("growth_market", "k", declared, typed).with_parameters(alpha=0.3).solve()
    assert state.steady_state.index[0] == declared
    np.testing.assert_allclose(state.policy({typed: 1.0}), clean.policy({"k": 1.0}))


def test_names_that_are_keywords_can_be_changed():
    model = renamed("growth_market", "alpha", "self").with_parameters(self=0.3)
    assert model.parameters["self"] == 0.3


@pytest.mark.parametrize(
    "text",
    [
        "1 = sdf × (alpha·exp((alpha − 1)∗k(+1)) + 1 – delta)",
        "1\u00a0=\u2009sdf*(alpha*exp((alpha - 1)*k( + 1 ))\r\n\t + 1 - del\u200bta) ;\n",
        "\ufeff1 ＝ sdf*[alpha*exp{(alpha - 1)*k(1)} + 1 - delta];",
        "1 = sdf*(alpha*√(exp(k(+1))²)**alpha*exp(k(+1))⁻¹ + 2*½ - delta÷1)",
        "sdf*(alpha*exp(k(+1))^-(1 - alpha) + 1. - delta) - 1E0",
        "1 = tilt*beta*exp(-rho*(c(+1) - c(0) + g + sigma*w(1)) + (rho - 1)*(log_value(+1) + g + sigma*w(+1)"
        " - log_certainty_equivalent))*(alpha*exp((alpha - 1)*k(+1)) + 1 - delta)",
    ],
)
def test_pasted_text(text):
    same_rules(
        build("growth_market", equations=[text, "exp(-rf) = sdf"]).solve(), build("growth_market").solve()
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4), ("2^3^2", 512), ("2^-1*4", 2), ("8/2/2", 2), ("8/2*2", 8), ("1 - -1", 2), ("2*-3^2", -18),
        ("(-2)^3", -8), ("log10(1000)", 3), ("normcdf(1.959963984540054)", 0.975), ("1e-20*1e20", 1),
        ("normpdf(0)^-2/8", np.pi / 4), ("ln(exp(2))", 2),
    ],
)  # fmt: skip
def test_arithmetic(text, value):
    assert sn.Model(jumps=["y"], equations=[f"y = {text}"]).solve().policy()["y"] == pytest.approx(value)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_every_function_has_the_right_derivatives(function):
    def model(x):
        return sn.Model(
            states=["x"], jumps=["y"], transitions=[f"x(+1) = {x}"], equations=[f"y = {function}(x)"]
        ).solve()

    low, middle, high = (model(x).steady_state["y"] for x in (0.6999, 0.7, 0.7001))
    rules = model(0.7).coefficients
    assert rules.g_x.iloc[0, 0] == pytest.approx((high - low) / 2e-4, rel=1e-6)
    assert rules.g_xx.iloc[0, 0] == pytest.approx((high - 2 * middle + low) / 1e-8, rel=1e-5)


@pytest.mark.parametrize("name", CASES)
def test_guesses_moved_by_a_fifth(name):
    guess, random = CASES[name]["model"]["guess"], np.random.default_rng(0)
    settings = {tuple(check.get("parameters", {}).items()) for check in CASES[name]["checks"]}
    for parameters in map(dict, sorted(settings)):
        clean = build(name).with_parameters(parameters).solve(order=0).steady_state
        for factors in [[0.8] * len(guess), [1.2] * len(guess), *random.choice([0.8, 1.2], (6, len(guess)))]:
            moved = {key: value * factor for (key, value), factor in zip(guess.items(), factors, strict=True)}
            found = build(name, guess=moved).with_parameters(parameters).solve(order=0).steady_state
            np.testing.assert_allclose(found, clean, rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize("name", CASES)
def test_no_guess_at_all(name):
    same_rules(build(name, guess=None).solve(), build(name).solve())


def growth_in_units(unit, gamma, guess):
    """Capital and consumption are `unit` times larger, and marginal utility is its own variable."""
    return sn.Model(
        states=["k", "a"],
        jumps=["c", "lam"],
        shocks=["w"],
        transitions=["k(+1) = 0.975*k + exp(a)*unit^0.67*k^0.33 - c", "a(+1) = 0.95*a + 0.01*w(+1)"],
        equations=["lam = c^(-gamma)", "lam = 0.99*lam(+1)*(0.33*exp(a(+1))*(k(+1)/unit)^-0.67 + 0.975)"],
        parameters={"unit": unit, "gamma": gamma},
        guess={"k": "20*unit", "c": "2*unit"} if guess else None,
    )


@pytest.mark.parametrize("guess", [True, False])
@pytest.mark.parametrize(("unit", "gamma"), [(2e3, 2), (4e3, 5), (1e9, 2), (1e-6, 5), (1e12, 10)])
def test_bad_scaling(unit, gamma, guess):
    clean, scaled = growth_in_units(1, gamma, True).solve(), growth_in_units(unit, gamma, guess).solve()
    units = np.array([unit, 1, unit, unit ** float(-gamma)])
    np.testing.assert_allclose(
        scaled.simulate(periods=20, seed=0) / units, clean.simulate(periods=20, seed=0), rtol=1e-8, atol=1e-14
    )
    np.testing.assert_allclose(scaled.moments()["std"] / units, clean.moments()["std"], rtol=1e-8)
    np.testing.assert_allclose(scaled.correlations(), clean.correlations(), atol=1e-8)
    paths = scaled.model.solve_path({"k": 5 * unit}, order=0), clean.model.solve_path({"k": 5}, order=0)
    np.testing.assert_allclose(paths[0].policy() / units[2:], paths[1].policy(), rtol=1e-8)


@pytest.mark.parametrize("rho", [0.5, 1, 5])
@pytest.mark.parametrize("unit", [1e-30, 1e-8, 1e8, 1e30])
def test_consumption_in_any_units(unit, rho):
    def solve(unit):
        return sn.Planner(
            states=["k"],
            controls=["c"],
            shocks=["w"],
            transitions=["k(+1) = (0.9*k + unit^0.67*k^0.33 - c)*exp(-0.02 - 0.03*w(+1))"],
            utility=examples.utility("log(c)", "0.02 + 0.03*w(+1)", rho=rho, gamma=50),
            parameters={"unit": unit},
            guess={"k": "2*unit", "c": "unit"},
        ).solve()

    clean, scaled = solve(1).simulate(periods=9, seed=0), solve(unit).simulate(periods=9, seed=0)
    np.testing.assert_allclose(scaled["c"] / unit, clean["c"], rtol=1e-9)
    np.testing.assert_allclose(scaled["log_value"] - np.log(unit), clean["log_value"], atol=1e-9)


@pytest.mark.parametrize("rho", [1, 1 + 1e-9, 1 - 1e-9, 1 + 2e-16])
@pytest.mark.parametrize(
    ("gamma", "value"), [(10, 0.9726125), (200, 0.4999875), (1, 0.995), (1 + 1e-9, 0.995)]
)
def test_extreme_preferences(rho, gamma, value):
    solution = examples.iid(rho=rho, gamma=gamma).solve()
    assert solution.policy()["log_value"] == pytest.approx(value, abs=2e-9)
    assert solution.accuracy({}).summary["largest"].max() < 1e-12


def test_results_cannot_be_changed_from_outside():
    model = sn.economies.growth_market()
    solution = model.solve()
    before = solution.simulate(periods=3, seed=0)
    for table in (
        model.parameters,
        solution.steady_state,
        solution.distorted_mean,
        solution.coefficients.g_x,
    ):
        table.iloc[0] = 99
    model.with_parameters(gamma=2)
    with pytest.raises(AttributeError):
        solution.order = 1
    pd.testing.assert_frame_equal(solution.simulate(periods=3, seed=0), before)
    pd.testing.assert_frame_equal(model.solve().simulate(periods=3, seed=0), before)


def test_models_solutions_and_errors_cross_between_processes():
    models = [sn.economies.ak(gamma=gamma) for gamma in (2, 9)]
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        for model, solution in zip(models, pool.map(sn.Model.solve, models), strict=True):
            same_rules(solution, copy.deepcopy(model).solve())
        with pytest.raises(sn.BlanchardKahnError) as caught:
            pool.submit(sn.Model.solve, examples.new_keynesian(0.5)).result()
    assert len(caught.value.roots) == 4
    path = models[0].solve_path({"z1": 0.1})
    pd.testing.assert_series_equal(pickle.loads(pickle.dumps(path)).policy(), path.policy())


def test_shock_columns_are_matched_by_name():
    solution = examples.mixed_expectations().solve()
    shocks = pd.DataFrame({"b": [1.0, 0.0], "a": [0.0, 2.0]})
    pd.testing.assert_frame_equal(solution.simulate(shocks), solution.simulate([[0, 1], [2, 0]]))


@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize(
    "model",
    [
        examples.iid(),
        build("dynare_transition"),
        sn.Model(jumps=["y"], equations=["y = 1 + y(+1)/2"]),
        sn.Model(states=["x"], shocks=["w"], transitions=["x(+1) = x/2 + w(+1)"]),
        sn.Model(utility=examples.utility("0")),
        sn.Planner(
            controls=["d"], shocks=["w"], utility=examples.utility("log(0.1 - d)", "d - 0.04 + w(+1)/99")
        ),
        sn.economies.countries(8),
    ],
    ids=repr,
)
def test_every_method_copes_with_empty_lists(model, order):
    solution = model.solve(order)
    flows = {} if model.utility else {"log_growth": 0, "log_discount": -0.1}
    tables = [
        solution.moments(), solution.correlations(), solution.autocorrelations(), solution.policy(),
        solution.simulate(periods=0), solution.simulate(periods=3, measure="distorted"), solution.rest_point,
        solution.accuracy(points=2).residuals, solution.term_structure(3, **flows), solution.history,
        solution.price_dividend_ratio(**flows), solution.expand("1").coefficients,
        model.solve_path({}, order, horizon=3).expected(), *vars(solution.coefficients).values(),
    ]  # fmt: skip
    if order:
        tables += [solution.elasticities(3, **flows).price, solution.distortion.covariance]
        tables += [model.solve(order, method="iterate").policy()]
    assert all(np.isfinite(np.asarray(table)).all() for table in tables)
    for shown in (model, solution, solution.expand("2*q"), model.solve_path({}, order, horizon=3)):
        assert shown._repr_latex_().count("{") == shown._repr_latex_().count("}") > 0


def test_equations_are_typeset_as_typed():
    text = sn.economies.burnside()._repr_latex_()
    assert r"y_{t} &= \mathbb{E}_t\left[{\beta} \, \operatorname{exp}\left({\theta} \, x_{t+1}\right)" in text
