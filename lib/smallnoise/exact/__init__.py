"""Global solutions to compare the expansion against. They share none of its algebra.

Each takes the economy's parameters as a mapping, such as `model.parameters`.
"""

from ._ak import AKSolution, ak, ak_closed_form
from ._bansal_yaron import BansalYaronSolution, bansal_yaron
from ._burnside import burnside

__all__ = ["AKSolution", "BansalYaronSolution", "ak", "ak_closed_form", "bansal_yaron", "burnside"]
