"""A root finder for the steady state whose answers do not depend on the units of equations or variables."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from .linalg import Array

ROUND_OFF = 1e-14
ACCEPTABLE = 1e-10


@dataclass(frozen=True)
class Point:
    """The steady-state equations at one value of y."""

    y: Array
    residual: Array
    size: Array  # how large each equation's terms are: the yardstick for its residual
    jacobian: Array
    reach: Array  # |F_y'| + |F_y|, in which a variable's two dates cannot cancel

    @cached_property
    def errors(self) -> Array:
        """Each residual relative to the terms that produced it; infinite outside the model's domain."""
        errors = np.abs(self.residual) / (self.size + 1e-300)
        errors[~np.isfinite(self.residual + self.size)] = np.inf
        return errors

    @cached_property
    def error(self) -> float:
        return float(self.errors.max())

    @cached_property
    def units(self) -> Array:
        """For each variable, the smallest change that would rival the size of some equation."""
        size, units = self.size.copy(), np.zeros(len(self.y))
        while True:
            pull = (self.reach / np.where(size > 0, size, np.inf)[:, None]).max(axis=0)
            found = (units == 0) & (pull > 0)
            if found.any():
                units[found] = 1 / pull[found]
            else:  # a block that is all zeros at this point: only ratios of its units matter
                units[units.argmin()] = 1
            if units.all():
                return units
            size = np.where(size > 0, size, self.reach @ units)


Problem = Callable[[Array], Point]


def newton(problem: Problem, point: Point, in_logs: NDArray[np.bool_]) -> Point:
    """Damped Newton steps, taken in logarithms for the variables `in_logs`. Returns the last point."""
    yardstick = point.units
    for _ in range(100):
        point = _with_exact_zeros(problem, point)
        if point.error < ROUND_OFF:
            break
        yardstick = np.maximum(yardstick, point.units)
        correction = _factorised(point)
        step = correction(point.residual)
        length = _norm(step / yardstick)
        logs = in_logs & (point.y > 0)
        for damping in 0.5 ** np.arange(14):
            y = point.y + damping * step
            if logs.any():
                y[logs] = point.y[logs] * np.exp(np.clip(damping * step[logs] / point.y[logs], -3, 3))
            trial = problem(y)
            # Progress is measured by the next Newton step, which rescaling an equation leaves unchanged.
            if trial.error < np.inf and (
                length < 1e-9 or _norm(correction(trial.residual) / yardstick) < (1 - damping / 4) * length
            ):
                break
        else:
            break
        if point.error < ACCEPTABLE and trial.error > point.error / 2:
            break
        if length < 1e-15 and trial.error == point.error:
            break
        point = trial
    return point


def least_squares(problem: Problem, point: Point) -> Point:
    """Levenberg-Marquardt steps. They are slower than Newton's, but pass where the Jacobian is singular."""
    penalty = 1.0
    for _ in range(60):
        matrix, scale = _scaled(point)
        residual = point.residual / scale
        gram, gradient = matrix.T @ matrix, matrix.T @ residual
        while True:
            step = np.linalg.solve(gram + penalty * np.eye(len(gram)), gradient)
            trial = problem(point.y - point.units * step)
            if trial.error < np.inf and _norm(trial.residual / scale) < _norm(residual):
                break
            penalty *= 8
            if penalty > 1e6:
                return point
        point, penalty = trial, max(penalty / 5, 1e-12)
        if point.error < 1e-7:
            break
    return point


def _with_exact_zeros(problem: Problem, point: Point) -> Point:
    """In a = rho a, a relative error stays large until a is exactly zero. Try that, and keep it if it helps."""
    failing = point.errors > ROUND_OFF
    tiny = (np.abs(point.y) < 1e-9) & (point.y != 0)
    if tiny.any():
        tiny &= point.reach[failing & ~point.reach[:, ~tiny & (point.y != 0)].any(axis=1)].any(axis=0)
    if tiny.any():
        trial = problem(np.where(tiny, 0.0, point.y))
        if trial.error < np.inf and (trial.errors > ROUND_OFF).sum() < failing.sum():
            return trial
    return point


def _scaled(point: Point) -> tuple[Array, Array]:
    scale = point.reach @ point.units
    scale[scale == 0] = 1
    return point.jacobian * point.units / scale[:, None], scale


def _factorised(point: Point) -> Callable[[Array], Array]:
    """The map from a residual to its Newton step; the shortest step where the Jacobian is singular."""
    matrix, scale = _scaled(point)
    lu, pivots, _ = lapack.dgetrf(matrix)
    if np.abs(lu.diagonal()).min() > 1e-12:
        return lambda residual: -point.units * lapack.dgetrs(lu, pivots, residual / scale)[0]
    pseudo_inverse = np.linalg.pinv(matrix, rcond=1e-11)
    return lambda residual: -point.units * (pseudo_inverse @ (residual / scale))


def _norm(vector: Array) -> float:
    return float(np.sqrt(vector @ vector))
