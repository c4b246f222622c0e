"""Seeded properties: the parser's totality, invariance to how a model is written, and known linear solutions."""

import contextlib
import random
import re

import numpy as np
import pytest
from reference import CASES, build

import smallnoise as sn

pytestmark = pytest.mark.filterwarnings("ignore::smallnoise.AccuracyWarning")
PIECES = [
    *"xyaq+-*/^()[]=;,.'\"\\ 0129eβ²½√−\n\0\ud800",
    "(+1)",
    "(-1)",
    "w(+1)",
    "exp(",
    "log(",
    "sdf",
    "1e308",
    "**",
]


def generated(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["x", "x(+1)", "a", "0.5", "2", "3", "0", "q", "w(+1)"])
    if rng.random() < 0.3:
        return f"{rng.choice(['exp', 'log', 'sqrt', 'tanh', '-'])}({generated(rng, depth - 1)})"
    return f"({generated(rng, depth - 1)} {rng.choice('+-*/^')} {generated(rng, depth - 1)})"


def model_with(text):
    return sn.Model(
        states=["x"],
        jumps=["y"],
        shocks=["w"],
        transitions=["x(+1) = 0.35 + x/2 + 0.1*w(+1)"],
        equations=[text],
        parameters={"a": 1.3},
    )


@pytest.mark.parametrize("seed", range(4))
def test_garbled_text_raises_only_model_error(seed):
    rng, accepted = random.Random(seed), 0
    for _ in range(600):
        characters = list(f"y = {generated(rng, 3)}")
        for _ in range(rng.choice([0, 1, 1, 2, 9])):
            place = rng.randrange(len(characters) + 1)
            characters[place : place + rng.randrange(2)] = [rng.choice([*PIECES, chr(rng.randrange(0x3000))])]
        with contextlib.suppress(sn.ModelError):
            accepted += bool(model_with("".join(characters))._repr_latex_())
    assert 100 < accepted < 500


@pytest.mark.parametrize("seed", range(2))
def test_generated_text_means_what_it_means_in_python(seed):
    rng, compared = random.Random(seed), 0
    solution = model_with("y = x").solve(order=0)
    values = {
        "x": np.float64(0.7),
        "a": np.float64(1.3),
        "q": np.float64(0),
        "w": np.float64(0),
        "f": np.float64,
    }
    for _ in range(300):
        text = generated(rng, 4)
        python = re.sub(r"[\d.]+", r"f(\g<0>)", text.replace("(+1)", "")).replace("^", "**")
        with np.errstate(all="raise"), contextlib.suppress(FloatingPointError, sn.SmallNoiseError):
            expected = eval(python, vars(np).copy(), values)
            assert solution.expand(text)() == pytest.approx(expected, rel=1e-9, abs=1e-12), text
            compared += 1
    assert compared > 150


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", CASES)
def test_order_scale_and_names_do_not_matter(name, seed):
    rng, model = random.Random(seed), dict(CASES[name]["model"])
    lists = [key for key in ("states", "jumps", "controls", "shocks") if key in model]
    old = [*(item for key in lists for item in model[key]), *model["parameters"]]
    new = dict(zip(old, (f"x{i}" for i in rng.sample(range(len(old)), len(old))), strict=True))

    def rename(text):
        return re.sub(r"\b[A-Za-z]\w*", lambda word: new.get(word[0], word[0]), text)

    def rescale(text):
        factor, (left, right) = rng.choice([-1, 1]) * 10.0 ** rng.randint(-15, 15), rename(text).split("=")
        return f"{factor}*({left}) = {factor}*({right})"

    for key in [*lists, "transitions", *(["equations"] if "equations" in model else [])]:
        change = rescale if key not in lists and "equations" in model else rename
        model[key] = [change(text) for text in rng.sample(model[key], len(model[key]))]
    for key in ("parameters", "guess"):
        model[key] = {new[item]: value for item, value in model[key].items()}
    if "utility" in model:
        model["utility"] = {key: rename(text) for key, text in model["utility"].items()}
    clean, rewritten = build(name).solve(), build(name, **model).solve()
    shocks = np.random.default_rng(seed).standard_normal((8, len(model["shocks"])))
    order = [[new[shock] for shock in clean.model.shocks].index(shock) for shock in model["shocks"]]
    expected, found = clean.simulate(shocks), rewritten.simulate(shocks[:, order])
    for variable in expected.columns.intersection([*old, "log_value"]):
        np.testing.assert_allclose(found[rename(variable)], expected[variable], rtol=1e-8, atol=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_random_linear_models_are_recovered(seed):
    """Hide x' = H x + W w and j = G x behind an unstable block, mixed equations and wild units."""
    rng = np.random.default_rng(seed)
    n, m, k = rng.integers(1, 5, 3)

    def with_radius(size, radius):
        matrix = rng.standard_normal((size, size))
        return matrix * radius / np.abs(np.linalg.eigvals(matrix)).max()

    h, forward = with_radius(n, 0.95), with_radius(m, 0.95)
    forward[rng.random(m) < 0.3] = 0  # static equations
    forward *= min(1, 0.95 / (np.abs(np.linalg.eigvals(forward)).max() or 1))
    g, loading, feedback = (
        rng.standard_normal((m, n)),
        rng.standard_normal((n, k)),
        rng.standard_normal((n, m)),
    )
    gap = np.hstack([-g, np.eye(m)])  # j - G x, which must be zero
    lead = np.vstack([np.eye(n, n + m), forward @ gap])
    current = -np.vstack([np.hstack([h, np.zeros((n, m))]) + feedback @ gap, gap])
    mixing = np.eye(n + m)
    mixing[n:], mixing[:n, :n] = rng.standard_normal((m, n + m)), rng.standard_normal((n, n))
    units = 10.0 ** rng.integers(-6, 7, n + m)
    matrix = mixing @ np.hstack([lead / units, current / units, -np.vstack([loading, np.zeros((m, k))])])
    names, shocks = [f"v{i}" for i in range(n + m)], [f"w{i}" for i in range(k)]
    terms = [*(f"{name}(+1)" for name in names), *names, *(f"{name}(+1)" for name in shocks)]
    texts = [" + ".join(f"{c}*{term}" for c, term in zip(row, terms, strict=True)) for row in matrix]
    model = sn.Model(
        states=names[:n], jumps=names[n:], shocks=shocks, transitions=texts[:n], equations=texts[n:]
    )
    rules = model.solve().coefficients
    np.testing.assert_allclose(rules.g_x * units[:n] / units[n:, None], g, atol=1e-8)
    np.testing.assert_allclose(rules.psi_x * units[:n] / units[:n, None], h, atol=1e-8)
    np.testing.assert_allclose(rules.psi_w / units[:n, None], loading, atol=1e-8)
    assert not rules.g_xx.any(axis=None)
