"""Whether a second-order series is plainly failing. Chapter 11 explains the rule."""

from dataclasses import dataclass

import numpy as np

from .derivatives import Equations
from .linalg import Array, Index
from .moments import Stationary
from .rules import Rules

# The series of log(1 + x) diverges once its second term is half its first.
RATIO_LIMIT = 0.5
BEND_LIMIT = 0.25


@dataclass(frozen=True)
class TermSizes:
    """For each variable, in the stationary law at q = 1."""

    first: Array  # the root mean square of the order-one term
    second: Array  # the absolute mean of the order-two term
    bend: Array  # the proportion by which a move of that size changes the equations' slopes

    @property
    def failing(self) -> Index:
        """The variables whose terms fail to shrink, and are large enough to matter. The worst comes first."""
        found = np.flatnonzero((self.second > RATIO_LIMIT * self.first) & (self.bend > BEND_LIMIT))
        return found[np.argsort(-self.bend[found])]


def term_sizes(f: Equations, rules: Rules) -> TermSizes:
    law, y1, p = Stationary(rules), rules.y1(), 1 + f.n
    first = np.sqrt(np.maximum((y1 @ law.s_square[:p, :p] * y1).sum(axis=1), 0))
    second = np.abs(np.concatenate([law.x2_mean, law.mean(rules.second.jumps)])) / 2
    second[second < 1e-12 * f.units] = 0
    moves = np.concatenate([first + second, first + second, np.ones(f.k + 1)])
    curvature = np.zeros(len(moves))
    for block in f.hessian:
        # For each argument: how fast the slopes that it affects change, relative to those slopes.
        move, hessian = moves[block.arguments][..., None], np.abs(block.values)
        slopes = (hessian > 0) @ (np.abs(f.jacobian[block.rows[:, None], block.arguments])[..., None] * move)
        np.maximum.at(
            curvature, block.arguments, (hessian @ move / np.where(slopes > 0, slopes, np.inf))[..., 0]
        )
    return TermSizes(first, second, second * np.maximum(curvature[: f.rows], curvature[f.rows : 2 * f.rows]))
