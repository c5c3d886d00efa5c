"""The pages that are made from the source. `python -m docs.generate` writes them."""

from docs.generate import case_file, python, variables


def pages() -> dict[str, str]:
    """From paths in docs/ to their text."""
    return case_file.pages() | python.pages() | variables.pages()
