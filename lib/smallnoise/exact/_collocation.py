"""Chebyshev collocation in two states: make an equation hold at as many points as there are coefficients."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import chebyshev

from ..errors import ConvergenceError
from ._inputs import Array, require

# Coefficients -> the residuals at the nodes, and their Jacobian.
Equation = Callable[[Array], tuple[Array, Array]]


@dataclass(frozen=True)
class Axis:
    """The first `size` Chebyshev polynomials, stretched over an interval."""

    low: float
    high: float
    size: int

    def nodes(self) -> Array:
        return self.low + (self.high - self.low) * (chebyshev.chebpts1(self.size) + 1) / 2

    def basis(self, x: Array, derivative: int) -> Array:
        """Each polynomial's derivative at x, along a new last axis."""
        scale = 2 / (self.high - self.low)
        derived = chebyshev.chebder(np.eye(self.size), derivative, scl=scale)
        values = chebyshev.chebvander(scale * (x.ravel() - self.low) - 1, len(derived) - 1) @ derived
        return values.reshape(*x.shape, self.size)


@dataclass(frozen=True)
class Box:
    """The products of two axes' polynomials. A function on the box is `basis(x, y) @ coefficients`."""

    x: Axis
    y: Axis

    def basis(self, x: Array, y: Array, dx: int = 0, dy: int = 0) -> Array:
        products = self.x.basis(x, dx)[..., :, None] * self.y.basis(y, dy)[..., None, :]
        return products.reshape(*products.shape[:-2], self.x.size * self.y.size)

    def nodes(self) -> tuple[Array, Array]:
        return _pairs(self.x.nodes(), self.y.nodes())

    def test_points(self) -> tuple[Array, Array]:
        """An even grid, edges included. The residual is zero at the nodes, so it is measured here."""
        x, y = (np.linspace(axis.low, axis.high, 2 * axis.size) for axis in (self.x, self.y))
        return _pairs(x, y)

    def at_most(self, size: int) -> "Box":
        return Box(*(replace(axis, size=min(axis.size, size)) for axis in (self.x, self.y)))


def _pairs(x: Array, y: Array) -> tuple[Array, Array]:
    return np.repeat(x, len(y)), np.tile(y, len(x))


def node_counts(nodes: tuple[int, int]) -> tuple[int, int]:
    valid = isinstance(nodes, tuple | list) and len(nodes) == 2
    valid = valid and all(isinstance(n, int | np.integer) and 2 <= n <= 30 for n in nodes)
    require(valid, f"nodes must be two whole numbers from 2 to 30, one for each state, not {nodes!r}.")
    return int(nodes[0]), int(nodes[1])


def collocate(equation_on: Callable[[Box], Equation], box: Box, guess: float, failure: str) -> Array:
    """The coefficients that solve the equation at the box's nodes, starting from a constant.

    Many polynomials can also trace an equation's explosive solutions, which sends Newton's method astray
    unless it starts close. So each solution is the start for one with two more polynomials per state.
    """
    table = np.array([[guess]], dtype=float)
    for size in range(2, max(box.x.size, box.y.size) + 2, 2):
        coarse = box.at_most(size)
        start = np.zeros((coarse.x.size, coarse.y.size))
        start[: table.shape[0], : table.shape[1]] = table
        table = _newton(equation_on(coarse), start.ravel(), failure).reshape(start.shape)
    return table.ravel()


def _newton(equation: Equation, start: Array, failure: str) -> Array:
    """Newton's method, halving any step that does not reduce the residual."""
    coefficients = start
    with np.errstate(all="ignore"):  # a trial step may overflow; it is then halved
        residual, jacobian = equation(coefficients)
        for _ in range(100):
            if np.abs(residual).max() < 1e-13:
                return coefficients
            try:
                step = np.linalg.solve(jacobian, -residual)
            except np.linalg.LinAlgError:
                break
            for length in 0.5 ** np.arange(20):
                trial, trial_jacobian = equation(coefficients + length * step)
                if np.linalg.norm(trial) < np.linalg.norm(residual):
                    coefficients, residual, jacobian = coefficients + length * step, trial, trial_jacobian
                    break
            else:
                break
    if np.abs(residual).max() < 1e-10:  # stalled, but at round-off
        return coefficients
    raise ConvergenceError(failure)


def largest_residual(equation: Equation, coefficients: Array, limit: float) -> float:
    """The largest residual. Above `limit`, the polynomial passes through the nodes but solves nothing."""
    with np.errstate(all="ignore"):
        largest = float(np.abs(equation(coefficients)[0]).max())
    if not largest <= limit:
        raise ConvergenceError(
            f"The equation holds at the nodes, but is off by {largest:.2g} between them. "
            "Try other `nodes`, or parameters with less risk."
        )
    return largest
