"""The QTFs that a case asks for: computed, or read from files."""

from pathlib import Path

import numpy as np

from hydroflex.body.imports import to_reference
from hydroflex.errors import CaseError, warn
from hydroflex.formats.records import QtfFile
from hydroflex.interpolation import degrees_apart
from hydroflex.loads.second_order.own import OwnQtfs, newman
from hydroflex.loads.second_order.qtf import Qtf, parity
from hydroflex.loads.second_order.table import SECOND_ORDER
from hydroflex.loads.site import Site


def _read_qtf(site: Site, kind: str, name: str) -> Qtf:
    from hydroflex.formats.databases import read_qtf

    body, equation = site.body, site.equation
    case, modes, hydro = site.case, len(equation.modes), equation.rows.hydro
    file = read_qtf(case.path(name), case.water.density, case.water.gravity, case.hydro.length_scale)
    if (file.kind == "sum") != (kind == "sum") or len(file.omega) < 2:
        cause = f"{file.path.name} holds {file.kind} loads at {len(file.omega)} frequencies. Name another file."
        raise CaseError(f"second_order.{kind}_file", cause)
    values = newman(file.values) if file.kind == "mean" else file.values
    if case.second_order.newman and kind != "sum":
        values = newman(np.einsum("hiir->hir", values))
    reference = body.imported.reference if body.imported else None
    move = to_reference(reference, max(modes, values.shape[-1]))[: values.shape[-1], :modes]
    move[:, len(body.bare.mass) :] = 0
    values = values @ move @ np.vstack([np.eye(modes), equation.rows.shares]).T
    # A file with waves from one side serves for the other too, if the first order is symmetric.
    sides, signs = np.sin(np.radians(file.headings)).round(6), None
    images = degrees_apart(hydro.headings[:, None], -hydro.headings) < 1e-6
    one, other = np.nonzero(images & (np.sin(np.radians(hydro.headings)) > 0.1))
    if sides.any() and sides.min() * sides.max() >= 0 and len(one):
        signs = parity(equation, hydro.excitation[one], hydro.excitation[other])
    return Qtf(file.omega, file.headings, values, signs)


def qtf_files(site: Site) -> list[QtfFile]:
    """On the modes, about the origin. By default for the waves' heading alone, which is all that OpenFAST can take."""
    keys, rows = site.case.second_order, site.equation.rows
    headings, files = np.unique(keys.headings or site.case.wave.heading), []
    for kind, qtf in site.once(qtfs_of).items():
        if (turned := max(map(qtf.turned_by, headings))) > 1e-3:
            warn(f"The {kind} QTF lacks a heading that is written, and its loads are turned by {turned:.3g} degrees.")
        values = np.array([qtf.toward(heading, rows.shares)[..., : len(site.equation.modes)] for heading in headings])
        files.append(QtfFile(Path(), "sum" if kind == "sum" else "difference", qtf.omega, headings, values))
    return files


def qtfs_of(site: Site) -> dict[str, Qtf]:
    keys, found, own = site.case.second_order, {}, None
    for kind in (kind for kind in ("difference", "sum") if getattr(keys, kind)):
        if name := getattr(keys, f"{kind}_file"):
            found[kind] = _read_qtf(site, kind, name)
            continue
        own = own or OwnQtfs(site)
        found[kind] = own.qtf("newman" if keys.newman and kind != "sum" else kind)
    if caution := SECOND_ORDER.caveat(site.case):
        warn(caution)
    if found and not own and (keys.omega or keys.headings):
        warn("second_order.omega and headings are for computed QTFs, and have no effect on those of files.")
    return found
