"""How exercises look on the site, and the table of all of them."""

from pathlib import Path

from docutils import nodes
from docutils.statemachine import StringList
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx_exercise.nodes import exercise_enumerable_node, solution_node

from tools.book import Book
from tools.notebooks.source import CHECK_TAG, DIFFICULTIES, KINDS, exercises


def show_kinds(app: Sphinx, doctree: nodes.document) -> None:
    for exercise in doctree.findall(exercise_enumerable_node):
        words = [word for word in KINDS + DIFFICULTIES if word in exercise["classes"]]
        exercise.insert(1, nodes.paragraph(text=" · ".join(words), classes=["exercise-kind"]))


def fold_checks(app: Sphinx, doctree: nodes.document) -> None:
    """Move each check into the folded solution before it, since it shows the expected answer."""
    for solution in list(doctree.findall(solution_node)):
        cell = solution.next_node(descend=False, siblings=True)
        if isinstance(cell, nodes.container) and f"tag_{CHECK_TAG}" in cell["classes"]:
            cell.parent.remove(cell)
            solution.children[-1].append(cell)


class ExerciseTable(SphinxDirective):
    """Every exercise in the book, with its kind and difficulty."""

    def run(self) -> list[nodes.Node]:
        rows = ["| Chapter | Exercise | Kind | Difficulty |", "|---|---|---|---|"]
        for page in Book.load(Path(self.env.srcdir)).executable_pages():
            chapter = f"[{page.numbered_title}](/{page.docname}.md)"
            for exercise in exercises(page):
                link = f"{exercise.number} [{exercise.title}](#{exercise.label})".replace("|", r"\|")
                rows.append(f"| {chapter} | {link} | {exercise.kind} | {exercise.difficulty} |")
        table = nodes.container(classes=["exercise-table"])
        self.state.nested_parse(StringList(rows), self.content_offset, table)
        return [table]
