"""One script per solver. Each runs in a fresh process, and imports nothing that its solver does not need."""
