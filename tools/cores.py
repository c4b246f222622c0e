"""Running chapters side by side."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

WORKERS = min(os.cpu_count() or 1, 4)

# The models are small: BLAS threads would only fight the other workers for the cores.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def side_by_side(job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Threads are enough, because each job waits on a process of its own."""
    with ThreadPoolExecutor(WORKERS) as pool:
        return list(pool.map(job, items))
