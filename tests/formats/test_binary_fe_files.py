"""Nastran's .op2 in the layouts of the DMAP Programmer's Guide, and damage to binary results.

validation/test_mystran.py reads the files of a real solver.
"""

import random
import struct
import time
import tracemalloc
import warnings

import numpy as np
import pytest

from hydroflex.errors import HydroflexWarning, InputError
from hydroflex.formats.fe import read_modes
from tests.formats.test_fe_files import saved, solve_one_element

# Point 2 lies at a radius of 2 and 90 degrees in system 7, whose origin is at x = 1, and moves in that system.
BULK = "GRID,1,,5.,6.,7.\nGRID,2,7,2.,90.,3.,7\nCORD2C,7,,1.,0.,0.,1.,0.,1.\n,2.,0.,0.\n"
POSITIONS = np.array([[5, 6, 7], [1, 2, 3]])


def op2(order="<", word=4, name="OUGV1", geometry="f", labels=(1, 2), parameters=""):
    """Two modes. `geometry` is the type of the coordinates, or None for a file without grid points."""
    whole, real = ("i", "f") if word == 4 else ("q", "d")

    def words(*values, real=real):
        return struct.pack(order + "".join(real if isinstance(each, float) else whole for each in values), *values)

    def letters(text):
        return b"".join(text[at : at + 4].ljust(word).encode() for at in range(0, len(text), 4))

    def block(data):
        return (length := struct.pack(order + "i", len(data))) + data + length

    def record(data, longest=10 * word):
        parts = [data[at : at + longest] for at in range(0, len(data), longest)]
        return b"".join(block(words(len(part) // word)) + block(part) for part in parts)

    def table(name, *records):
        data = record(letters(name.ljust(8))) + block(words(-1)) + record(words(101, 0, 0, 0, 0, 0, 0))
        for number, each in enumerate([letters(name.ljust(8)), *records, b""], 2):
            data += block(words(-number)) + record(words(0)) + record(each)
        return data + block(words(0))

    data = record(words(1, 2, 24)) + record(letters("NASTRAN FORT TAPE ID CODE - ")) + record(letters("XXXXXXXX"))
    data += block(words(-1)) + block(words(0))
    if parameters:
        data += table("PVT0", letters("OUGCORD ") + words(3) + letters(parameters.ljust(8)))
    if geometry:
        kind = geometry if word == 4 else "d"
        system = words(2001, 20, 9, 7, 2, 2, 0, 1.0, 0.0, 0.0, 1.0, 0.0, 1.0, 2.0, 0.0, 0.0, real=kind)
        points = words(4501, 45, 1, 1, 0, 5.0, 6.0, 7.0, 0, 0, 0, 2, 7, 2.0, 90.0, 3.0, 7, 0, 0, real=kind)
        data += table("GEOM1S", system, points, words(65535, 65535, 65535))
    results = [words(11, 1, 0, 2, 1, 0.0, 0, 0, 1, 8, *[0] * 136), words(11, 1, *[9.0] * 6)]  # a static subcase
    for label in labels:
        values = [float(label * each) for each in range(1, 7)]
        heading = words(21, 7, 0, 1, label, 4.0 * label**2, 0.0, 0, 1, 8, *[0] * 136)
        results += [heading, words(11, 1, *values, 21, 1, *values, 991, 2, *values)]
    return data + table("OQG1", *results) + table(name, *results) + block(words(0))


def written(folder, data, name="a.op2"):
    (folder / name).write_bytes(data)
    return folder / name


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(("word", "geometry"), [(4, "f"), (4, "d"), (8, "d"), (4, None)])
def test_op2_in_each_byte_order_and_size_of_word(tmp_path, order, word, geometry):
    grids = None if geometry else saved(tmp_path, "model.bdf", BULK)
    modes = read_modes(written(tmp_path, op2(order, word, geometry=geometry), "fort.12"), grids)
    assert modes.nodes.tolist() == [1, 2]
    assert modes.frequencies.tolist() == [2, 4]
    assert modes.positions == pytest.approx(POSITIONS)
    # At 90 degrees, outward is +y and around is -x.
    assert modes.displacements[1] == pytest.approx(np.array([[2, 4, 6], [-4, 2, 6]]))
    assert modes.rotations[0] == pytest.approx(np.array([[4, 5, 6], [-5, 4, 6]]))


def test_eigenvectors_in_basic_axes_are_not_turned(tmp_path):
    modes = read_modes(written(tmp_path, op2(name="BOPHIG", parameters="BASIC")))
    assert modes.displacements[0].tolist() == [[1, 2, 3], [1, 2, 3]]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"geometry": None}, "Set structure.grids"),
        ({"labels": ()}, r"byte \d+: .*DISPLACEMENT\(PLOT\)"),
        ({"labels": (1, 1)}, r"byte \d+: node 1 comes a second time.* one subcase"),
        ({"parameters": "BASIC"}, "OUGCORD"),
        ({"parameters": "BASIC", "word": 8}, "OUGCORD"),
    ],
)
def test_op2_faults(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        read_modes(written(tmp_path, op2(**keys)))


def test_a_missing_mode_or_end_is_remarked(tmp_path):
    with pytest.warns(HydroflexWarning, match="mode 2 is not in the file"):
        read_modes(written(tmp_path, op2(labels=(1, 3))))
    with pytest.warns(HydroflexWarning, match="closing mark"):
        read_modes(written(tmp_path, op2()[:-12]))


@pytest.fixture(params=["op2", "frd"])
def sample(request, tmp_path):
    return written(tmp_path, op2()) if request.param == "op2" else solve_one_element(tmp_path, "C3D4", "*NODE OUTPUT")


@pytest.mark.filterwarnings("ignore:.*closing mark")
def test_a_cut_file_is_refused(sample):
    data = sample.read_bytes()
    for stop in random.Random(1).sample(range(len(data) - 12), 400):
        sample.write_bytes(data[:stop])
        with pytest.raises(InputError, match=sample.name):
            read_modes(sample)


def test_lost_or_added_bytes_never_change_the_modes_unnoticed(sample):
    data, chance, sound = sample.read_bytes(), random.Random(2), read_modes(sample)
    for _ in range(400):
        at, size = chance.randrange(len(data)), chance.choice([1, 4, 8, 100])
        sample.write_bytes(data[:at] + chance.choice([data[at + size :], chance.randbytes(size) + data[at:]]))
        with warnings.catch_warnings(action="error"):
            try:
                modes = read_modes(sample)
            except (InputError, HydroflexWarning):
                continue
        for name in ("positions", "displacements", "frequencies"):
            assert np.array_equal(getattr(modes, name), getattr(sound, name))


@pytest.mark.filterwarnings("ignore::hydroflex.errors.HydroflexWarning")
def test_overwritten_bytes_cost_little_time_and_memory(sample):
    data, chance = sample.read_bytes(), random.Random(3)
    tracemalloc.start()
    try:
        for _ in range(120):
            at = chance.randrange(len(data)) // 4 * 4
            piece = chance.choice([chance.randbytes(4), b"\xff\xff\xff\x7f", b"\0" * 4, b"9" * 12, b"\xff" * 4])
            sample.write_bytes(data[:at] + piece + data[at + len(piece) :])
            start = time.process_time()
            try:
                modes = read_modes(sample)
                assert np.isfinite(modes.displacements).all() and np.isfinite(modes.positions).all()
            except InputError as error:
                assert sample.name in str(error) and str(error).isprintable()
            assert time.process_time() - start < 1
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
