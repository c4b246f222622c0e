"""Tests of the book, its notebooks and the tools that make them."""
