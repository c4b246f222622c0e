"""The website and its PDF."""
