"""The equation language: text, to a tree, to a symbolic expression or to LaTeX. Nothing is executed."""
