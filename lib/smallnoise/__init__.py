"""Small-noise expansions of dynamic stochastic economies with recursive utility.

The names below and the modules `economies`, `exact`, `plots` and `teaching` are the public interface. Every
other module is there to be read, and may change.
"""

import importlib
from types import ModuleType

from . import economies
from .accuracy import Accuracy
from .coefficients import Coefficients, Distortion
from .errors import (
    AccuracyWarning,
    BlanchardKahnError,
    ConvergenceError,
    ModelError,
    SmallNoiseError,
    SteadyStateError,
)
from .expansion import Expansion
from .model import Model, Planner
from .path import Path
from .pricing import Elasticities
from .solution import Solution
from .utility import RecursiveUtility

__all__ = [
    "Accuracy",
    "AccuracyWarning",
    "BlanchardKahnError",
    "Coefficients",
    "ConvergenceError",
    "Distortion",
    "Elasticities",
    "Expansion",
    "Model",
    "ModelError",
    "Path",
    "Planner",
    "RecursiveUtility",
    "SmallNoiseError",
    "Solution",
    "SteadyStateError",
    "economies",
]


def __getattr__(name: str) -> ModuleType:
    # Loaded on first use: Matplotlib takes longer to import than most models take to solve.
    if name in ("exact", "plots", "teaching"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
