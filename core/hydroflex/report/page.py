"""The report: its chapters, joined into one page that needs no other file."""

import warnings
from collections.abc import Callable, Iterator
from importlib.resources import files
from pathlib import Path

from plotly.offline import get_plotlyjs

from hydroflex.api import Model
from hydroflex.errors import HydroflexWarning, InputError, warn
from hydroflex.files import atomic_path, check_output
from hydroflex.report import frequency_domain, in_sea, loads, record, shapes
from hydroflex.report.markup import Html, absent, element, paragraph
from hydroflex.report.study import Study

Chapter = Callable[[Study], Iterator[Html]]
CHAPTERS: dict[str, Chapter] = {
    "Body and mode shapes": shapes.body,
    "Natural frequencies": shapes.frequencies,
    "Coefficients and fit": frequency_domain.coefficients,
    "RAOs": frequency_domain.raos,
    "Time series and spectra": in_sea.series,
    "Load envelopes": loads.envelopes,
    "Componential loads": loads.components,
    "Extremes and fatigue": in_sea.extremes,
    "Verification": record.verification,
    "Inputs and versions": record.inputs,
}
# The browser refuses every request. Plotly compiles its WebGL code with eval, and saves pictures through blobs.
_POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data: blob:"


def _written(title: str, chapter: Chapter, study: Study) -> str:
    """A model that cannot run in time, say, still has the other chapters."""
    try:
        with study.case.located():
            return "\n".join(chapter(study))
    except InputError as error:
        warn(f"The report lacks '{title}': {error}")
        return absent(f"This could not be computed: {error}")


def _body(model: Model) -> str:
    case = model.case
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HydroflexWarning)
        # A model that is already built would not give its warnings again.
        study = Study(Model(case))
        # With no equation there is nothing to report, so its faults end the command.
        _ = study.stages.equation
        opening = [element("p", case.description or "", "description"), paragraph(study.sea_in_words)]
        chapters = {title: _written(title, chapter, study) for title, chapter in CHAPTERS.items()}
    for each in caught:
        warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
    notes = dict.fromkeys(str(each.message) for each in caught if each.category is HydroflexWarning)
    listed = "".join(element("p", note, "warning") for note in notes) or paragraph("There were no warnings.")
    chapters = {"Warnings": listed} | chapters
    anchors = {title: title.lower().replace(" ", "-") for title in chapters}
    contents = "".join(f'<li><a href="#{anchor}">{title}</a></li>' for title, anchor in anchors.items())
    sections = (
        f'<section id="{anchors[title]}"><h2>{number}. {title}</h2>\n{text}</section>'
        for number, (title, text) in enumerate(chapters.items(), 1)
    )
    return "\n".join([element("h1", case.name), *opening, f"<nav><ol>{contents}</ol></nav>", *sections])


def write_report(model: Model, path: str | Path) -> None:
    """Write one HTML page with the model's results, checks and inputs. It opens with no network."""
    check_output(path := Path(path), (".html",))
    style, script = (files("hydroflex.report").joinpath(name).read_text("utf-8") for name in ("page.css", "page.js"))
    page = f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
{element("title", f"{model.case.name}: hydroflex report")}
<style>{style}</style></head><body>
{_body(model)}
<noscript><p class="warning">The plots need JavaScript.</p></noscript>
<script>{get_plotlyjs()}</script>
<script>{script}</script></body></html>
"""
    with atomic_path(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="replace")
