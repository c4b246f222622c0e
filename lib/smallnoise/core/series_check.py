"""Whether a second-order series is plainly failing. Chapter 11 explains the rule."""

import numpy as np

from .derivatives import Equations
from .linalg import Array, Index
from .moments import Stationary
from .rules import Rules

# The series of log(1 + x) diverges once its second term is half its first.
RATIO_LIMIT = 0.5
BEND_LIMIT = 0.25


class TermSizes:
    """For each variable, the sizes of its terms in the stationary law at q = 1."""

    def __init__(self, f: Equations, rules: Rules) -> None:
        self.f, law, y1, p = f, Stationary(rules), rules.y1(), 1 + f.n
        # The root mean square of the order-one term, and the absolute mean of the order-two term.
        self.first = np.sqrt(np.maximum((y1 @ law.s_square[:p, :p] * y1).sum(axis=1), 0))
        self.second = np.abs(np.concatenate([law.x2_mean, law.mean(rules.second.jumps)])) / 2
        self.second[self.second < 1e-12 * f.units] = 0

    def failing(self) -> Index:
        """The variables whose terms fail to shrink, and are large enough to matter. The worst comes first."""
        slow = np.flatnonzero(self.second > RATIO_LIMIT * self.first)
        if not len(slow):
            return slow
        bend = self.bend()[slow]
        return slow[np.argsort(-bend)[: (bend > BEND_LIMIT).sum()]]

    def bend(self) -> Array:
        """The proportion by which a move as large as the order-two term changes the equations' slopes."""
        f, sizes = self.f, self.first + self.second
        moves = np.concatenate([sizes, sizes, np.ones(f.k + 1)])
        curvature = np.zeros(len(moves))
        for block in f.hessian:
            # For each argument: how fast the slopes that it affects change, relative to those slopes.
            move, hessian = moves[block.arguments][..., None], np.abs(block.values)
            slopes = (hessian > 0) @ (
                np.abs(f.jacobian[block.rows[:, None], block.arguments])[..., None] * move
            )
            rates = hessian @ move / np.where(slopes > 0, slopes, np.inf)
            np.maximum.at(curvature, block.arguments, rates[..., 0])
        return self.second * np.maximum(curvature[: f.rows], curvature[f.rows : 2 * f.rows])
