"""The QTFs as the runtime has them: one quadratic form for each heading and row."""

from collections.abc import Sequence

import numpy as np

from hydroflex.arrays import Array
from hydroflex.interpolation import degrees_apart
from hydroflex.loads.second_order.compiled import SecondOrder
from hydroflex.loads.second_order.double_counting import counted_twice
from hydroflex.loads.second_order.own import all_round
from hydroflex.loads.second_order.qtf import Qtf
from hydroflex.loads.second_order.sources import qtfs_of
from hydroflex.loads.site import Site


def _table_headings(site: Site, qtfs: Sequence[Qtf]) -> tuple[Array, Array | None]:
    """They run from 0 to 360 degrees, or to 180 if the second result gives the signs of the other side."""
    headings = np.concatenate([all_round(site), *(qtf.known for qtf in qtfs)]).round(6) % 360
    signs = qtfs[0].signs
    if signs is None or not all(qtf.signs is not None and np.array_equal(qtf.signs, signs) for qtf in qtfs):
        return np.append(np.unique(headings), 360), None
    return np.unique(degrees_apart(headings, 0).round(6)), signs


def _packed_form(kind: str, table: Array) -> Array:
    """(row, product), on the products of the real and imaginary parts of the waves, as `SecondOrder.add` has."""
    first, second = np.tril_indices(2 * len(table))
    units = np.where(first % 2, 1j, 1) * np.where(second % 2, 1j if kind == "sum" else -1j, 1)
    return (table[first // 2, second // 2].T * units * np.where(first == second, 1, 2)).real


def build(site: Site) -> SecondOrder:
    equation, qtfs, twice = site.equation, site.once(qtfs_of), site.once(counted_twice)
    terms = [(kind, qtf, 1) for kind, qtf in qtfs.items()] + [(kind, qtf, -1) for kind, qtf in twice.items()]
    omega = np.unique(np.concatenate([qtf.omega for _, qtf, _ in terms]).round(6))
    headings, signs = _table_headings(site, [qtf for _, qtf, _ in terms])
    forms = np.zeros((len(headings), len(equation.rows.inertia), len(omega) * (2 * len(omega) + 1)), np.float32)
    for kind, given, sign in terms:
        qtf = given if np.array_equal(omega, given.omega.round(6)) else given.at(omega)
        for form, heading in zip(forms, headings, strict=True):
            form += sign * _packed_form(kind, qtf.toward(heading, equation.rows.shares))
    turns = np.array([max(qtf.turned_by(each) for qtf in qtfs.values()) for each in headings])
    return SecondOrder(
        omega=omega, headings=headings, signs=np.zeros(0) if signs is None else signs, turns=turns, forms=forms
    )
