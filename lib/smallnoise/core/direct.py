"""Orders one and two without iteration: at the steady state, or one period back along a path."""

import numpy as np

from . import order_one, order_two
from .derivatives import Equations
from .linalg import Array
from .order_one import Slopes
from .order_two import Step, Treatment
from .rules import Rules


def adjustment(f: Equations, slopes: Slopes, mu0: Array, treatment: Treatment) -> Array:
    """The order-one risk adjustment. With gamma held fixed, risk waits until order two."""
    return order_one.risk_adjustment(f, slopes, np.zeros_like(mu0) if treatment == "standard" else mu0)


def at_steady_state(f: Equations, level: Array, slopes: Slopes, order: int, treatment: Treatment) -> Rules:
    mu0 = order_one.distorted_mean(f, slopes)
    first = order_one.stationary(f, slopes, adjustment(f, slopes, mu0, treatment))
    if order == 1:
        return Rules.of_order_one(level, first, mu0)
    return Rules(level, first, *order_two.stationary(Step(f, slopes, first, first.jumps, mu0, treatment)))


def one_period_back(f: Equations, level: Array, later: Rules, order: int, treatment: Treatment) -> Rules:
    """Today's rules, given next period's. Nothing is left to solve for but systems in A."""
    next_jumps = later.first.jumps
    slopes = order_one.slopes_given(f, next_jumps[..., 1:])
    mu0 = order_one.distorted_mean(f, slopes)
    first = order_one.constants_given(f, slopes, adjustment(f, slopes, mu0, treatment), next_jumps[..., :1])
    if order == 1:
        return Rules.of_order_one(level, first, mu0)
    step = Step(f, slopes, first, next_jumps, mu0, treatment)
    return Rules(level, first, *step.rules(later.second.jumps[f.forward].form))
