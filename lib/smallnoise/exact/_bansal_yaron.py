"""The long-run risk economy of Bansal and Yaron, in discrete time.

    x' = a x + phix sqrt(s) w_x'             log C'/C = mu + x + phic sqrt(s) w_c'
    s' = 1 + nu (s - 1) + sigw w_s'          log D'/D = mu + lev x + phid sqrt(s) w_d'

Two equations are solved in turn: the utility recursion for v = log V/C, and then the Euler equation for
pd = log P/D. Expectations over w_c and w_d are lognormal formulas; those over w_x and w_s use quadrature.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.typing import ArrayLike
from scipy.special import expit, logsumexp, softmax

from ._collocation import Axis, Box, Equation, collocate, largest_residual, node_counts
from ._inputs import Array, Parameters, points, read, require, require_positive, require_within

WIDTH = 5  # of the box, in stationary standard deviations from the mean
DRAWS = 7  # Gauss-Hermite points per shock


@dataclass(frozen=True)
class Economy:
    beta: float
    rho: float
    gamma: float
    a: float
    phix: float
    nu: float
    sigw: float
    mu: float
    lev: float
    phid: float
    phic: float

    def __post_init__(self) -> None:
        require_positive(self, "beta", "rho", "gamma")
        require(self.beta < 1, f"beta must be below 1, not {self.beta:g}.")
        require(
            max(abs(self.a), abs(self.nu)) < 1, "a and nu must be between -1 and 1, for stationary states."
        )

    def box(self, nodes: tuple[int, int]) -> Box:
        # The floors keep the box open when a shock is switched off.
        reach_x = WIDTH * max(abs(self.phix) / math.sqrt(1 - self.a**2), 1e-4)
        reach_s = WIDTH * max(abs(self.sigw) / math.sqrt(1 - self.nu**2), 0.01)
        return Box(Axis(-reach_x, reach_x, nodes[0]), Axis(max(1 - reach_s, 0), 1 + reach_s, nodes[1]))


class Equilibrium:
    """The two equations at given states. Arrays have a row per state and a column per draw of (w_x, w_s)."""

    def __init__(self, economy: Economy, box: Box, x: Array, s: Array) -> None:
        draws, weights = hermegauss(DRAWS)
        w_x, w_s = np.repeat(draws, DRAWS), np.tile(draws, DRAWS)
        self.next_x = economy.a * x[:, None] + economy.phix * np.sqrt(s)[:, None] * w_x
        self.next_s = 1 + economy.nu * (s[:, None] - 1) + economy.sigw * w_s
        self.economy, self.x, self.s = economy, x, s
        self.probability = np.outer(weights, weights).ravel() / weights.sum() ** 2
        self.basis, self.next_basis = box.basis(x, s), box.basis(self.next_x, self.next_s)

    def certainty_equivalent(self, next_v: Array) -> tuple[Array, Array]:
        """r = log R/C, and the worst-case probability of each draw."""
        e = self.economy
        mean = next_v @ self.probability
        surprise = next_v - mean[:, None]
        tilted = (1 - e.gamma) * surprise
        # log E[exp(tilted)]/(1 - gamma), written to stay accurate as gamma tends to 1
        penalty = 0 if e.gamma == 1 else np.log1p(np.expm1(tilted) @ self.probability) / (1 - e.gamma)
        r = mean + penalty + e.mu + self.x + (1 - e.gamma) / 2 * e.phic**2 * self.s
        return r, softmax(tilted + np.log(self.probability), axis=1)

    def recursion(self, value: Array) -> tuple[Array, Array]:
        """V^(1 - rho) = (1 - beta) C^(1 - rho) + beta R^(1 - rho), in logs."""
        e = self.economy
        r, worst_case = self.certainty_equivalent(self.next_basis @ value)
        v = e.beta * r if e.rho == 1 else np.log1p(e.beta * np.expm1((1 - e.rho) * r)) / (1 - e.rho)
        slope = e.beta * np.exp((1 - e.rho) * (r - v))
        return v - self.basis @ value, self._expected_basis(slope[:, None] * worst_case) - self.basis

    def euler(self, box: Box, value: Array) -> Equation:
        """P/D = E[S'/S D'/D (1 + P'/D')], in logs, given v's coefficients on its own box."""
        e = self.economy
        next_v = box.basis(self.next_x, self.next_s) @ value
        r, _ = self.certainty_equivalent(next_v)
        # S'/S = beta (C'/C)^-gamma exp((rho - gamma)(v' - r)), with w_c and w_d integrated out
        log_growth = (
            (1 - e.gamma) * e.mu
            + (e.lev - e.gamma) * self.x
            + (e.gamma**2 * e.phic**2 + e.phid**2) * self.s / 2
        )
        log_discount = math.log(e.beta) + (e.rho - e.gamma) * (next_v - r[:, None])
        log_weight = np.log(self.probability) + log_discount + log_growth[:, None]

        def equation(price: Array) -> tuple[Array, Array]:
            next_pd = self.next_basis @ price
            terms = log_weight + np.logaddexp(0, next_pd)
            jacobian = self._expected_basis(softmax(terms, axis=1) * expit(next_pd)) - self.basis
            return logsumexp(terms, axis=1) - self.basis @ price, jacobian

        return equation

    def _expected_basis(self, weights: Array) -> Array:
        return np.einsum("sd,sdb->sb", weights, self.next_basis)


@dataclass(frozen=True, eq=False)
class BansalYaronSolution:
    """The solution as a function of expected growth x and the variance s, whose mean is 1.

    The methods take numbers or arrays. `residual` is the largest error of either equation off the nodes.
    """

    box: Box
    value: Array
    price: Array
    residual: float

    def log_value(self, x: ArrayLike = 0.0, s: ArrayLike = 1.0) -> Array:
        """log V/C."""
        return self._basis(x, s) @ self.value

    def log_price_dividend(self, x: ArrayLike = 0.0, s: ArrayLike = 1.0) -> Array:
        """log P/D, with the price taken after the dividend is paid."""
        return self._basis(x, s) @ self.price

    def _basis(self, x: ArrayLike, s: ArrayLike) -> Array:
        x, s = points(x=x, s=s)
        require_within("x", x, self.box.x.low, self.box.x.high)
        require_within("s", s, self.box.y.low, self.box.y.high)
        return self.box.basis(x, s)


def bansal_yaron(parameters: Parameters, nodes: tuple[int, int] = (10, 8)) -> BansalYaronSolution:
    """Solve the economy by collocation at `nodes` points in x and in s.

    The domain reaches five standard deviations from each state's mean, but not below s = 0. The variance s is
    normal, so next period's can be negative. It is neither truncated nor reflected: the polynomials for value
    and price are continued past the edge of the domain, as the affine solutions of this model are. The square
    root is taken only of today's s, and asking for a result at a negative s is an error.
    """
    economy = read(Economy, parameters)
    box = economy.box(node_counts(nodes))
    value = collocate(
        lambda coarse: Equilibrium(economy, coarse, *coarse.nodes()).recursion,
        box,
        guess=0,
        failure="Found no solution of the utility recursion. Utility may be unbounded: "
        "try rho nearer 1, a lower gamma or a lower beta.",
    )
    price = collocate(
        lambda coarse: Equilibrium(economy, coarse, *coarse.nodes()).euler(box, value),
        box,
        guess=0,
        failure="Found no solution of the Euler equation. The price may be infinite: "
        "try a lower beta, or less risky dividends.",
    )
    between = Equilibrium(economy, box, *box.test_points())
    limit = (1 - economy.beta) / 100  # a residual r moves a log value by about r/(1 - beta)
    residual = max(
        largest_residual(between.recursion, value, limit),
        largest_residual(between.euler(box, value), price, limit),
    )
    return BansalYaronSolution(box, value, price, residual)
