"""The residuals that an approximate solution leaves in the exact equations, by quadrature."""

from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np

from .linalg import Array, Index
from .rules import Rules
from .simulation import variables


@cache
def quadrature(k: int) -> tuple[Array, Array]:
    """Nodes and weights for k independent standard normals.

    Gauss-Hermite products up to seven shocks. Beyond that, fixed draws paired with their negatives and
    rescaled to unit covariance: exact for cubics, so the residual keeps its order in q, at a cost linear in k.
    """
    if k > 7:
        draws = np.random.default_rng(0).standard_normal((max(128, 2 * k), k))
        draws = np.linalg.qr(draws)[0] * np.sqrt(len(draws))
        return np.vstack([draws, -draws]), np.full(2 * len(draws), 0.5 / len(draws))
    nodes, weights = np.polynomial.hermite_e.hermegauss(7 if k <= 3 else 5 if k == 4 else 3)
    picks = np.array(list(product(range(len(nodes)), repeat=k)), dtype=np.intp)
    return nodes[picks], (weights / weights.sum())[picks].prod(axis=1)


def residuals(
    exact: Callable[[Array], tuple[Array, Array]],
    tilted: Index,
    today: Rules,
    later: Rules,
    x1: Array,
    x2: Array,
    q: float,
    exponent: float,
    shift: Array,
) -> tuple[Array, Array]:
    """Each row's residual at (X1, X2), and the size of its terms. Infinity marks a point outside the domain.

    `exact` takes rows of z to the model's functions and their magnitudes. N is exp(`exponent` u). Tilted
    expectations use nodes moved by `shift`, to where N puts the probability.
    """
    n, rows = today.n, len(today.level)
    nodes, weights = quadrature(today.k)
    y = variables(today, np.concatenate([[1.0], x1])[None], x2[None], q)

    def functions_at(w: Array) -> tuple[Array, Array]:
        ones = np.ones((len(w), 1))
        s = np.hstack([ones, ones * x1, w])
        y_next = variables(later, s @ today.first.step.T, today.second.states(s, ones * x2), q)
        return exact(np.hstack([y_next, ones * y, q * w, q * ones]))

    values, magnitudes = functions_at(nodes)
    residual = weights @ values[:, :rows]
    residual[:n] = np.sqrt(weights @ values[:, :n] ** 2)  # transitions must hold shock by shock
    size = weights @ magnitudes[:, :rows] / 2
    if len(tilted):
        moved = functions_at(nodes + shift)[0][:, rows:]
        log_n = exponent * moved[:, -1] - nodes @ shift - shift @ shift / 2
        centre = weights @ log_n
        excess = np.expm1(log_n - centre)
        residual[tilted] += (
            weights * (1 + excess) @ moved / (1 + weights @ excess) - weights @ values[:, rows:]
        )
        residual[-1] = (
            (centre + np.log1p(weights @ excess)) / exponent if exponent else weights @ moved[:, -1]
        )
        size[-2:] = 1  # utility's own rows are in logarithms, so they are relative errors already
    residual[~np.isfinite(residual)] = np.inf
    return residual, np.where(np.isfinite(size) & (size > 0), size, 1.0)
