"""Time smallnoise beside its peers, in CPU seconds on one thread: `python run.py benchmark`.

`measure` sends jobs to the `workers`, one process each. `targets` judges the results and `report`
prints them.
"""
