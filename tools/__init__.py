"""What builds the book, its notebooks and its benchmark. `run.py` is the way in."""
