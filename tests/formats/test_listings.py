"""AQWA's .AH1 and .LIS, and WAMIT's .out: against each other, against other programs, and against wave theory."""

import random
import re
import shutil
import time
import tracemalloc
import warnings

import numpy as np
import pytest
from scipy.optimize import brentq

from hydroflex import Case, Model
from hydroflex.body.imports import to_reference
from hydroflex.errors import HydroflexWarning, InputError
from hydroflex.formats.databases import read_database, read_frc, read_wamit, source_of

SEMI = "iea-15/IEA-15-240-RWT-UMaineSemi/HydroData/IEA-15-240-RWT-UMaineSemi"
AH1, LIS, RM3 = "aqwa-cylinder/cylinder.AH1", "aqwa-cylinder/cylinder.LIS", "rm3/aqwa/RM3.AH1"
FIRST, SECOND = f"{SEMI}_1stOrder.out.wamit", f"{SEMI}_2ndOrder.out.wamit"
ARRAYS = ("omega", "headings", "added_mass", "damping", "infinite_added_mass", "excitation", "stiffness")


@pytest.fixture
def data(shared):
    return shared / "data"


def read(path, *water):
    return read_database(source_of(path), path, *water)


def edited(source, folder, *changes):
    text = source.read_text(encoding="latin-1")
    for old, new in changes:
        text, count = re.subn(old, new, text)
        assert count, old
    (folder / source.name).write_text(text)
    return folder / source.name


def told(action):
    with warnings.catch_warnings(record=True, action="always") as notes:
        return action(), [str(note.message) for note in notes]


def wavenumbers(file):
    def root(omega):
        return brentq(lambda k: file.gravity * k * np.tanh(k * min(file.depth, 1e9)) - omega**2, 1e-9, 100)

    return np.array([root(omega) for omega in file.omega])


def haskind_factor(file):
    k = wavenumbers(file)
    kh = np.minimum(2 * k * file.depth, 100)
    return k**2 / (2 * (file.density or 1025) * file.gravity * file.omega * (1 + kh / np.sinh(kh)))


def as_one_body(file):
    """Forces in following waves, added mass and damping, with all bodies locked together and about the origin."""
    move = np.vstack([to_reference(body.reference, 6) for body in file.bodies or [file]])
    force = file.excitation[list(file.headings).index(0)]
    return force @ move, move.T @ file.added_mass @ move, move.T @ file.damping @ move


def same(one, other):
    pairs = [(getattr(one, name), getattr(other, name)) for name in (*ARRAYS, "depth", "gravity", "density", "volume")]
    pairs += [(one.mass and one.mass.mass, other.mass and other.mass.mass), (one.reference, other.reference)]
    return all(np.array_equal(*pair) for pair in pairs)


def test_aqwas_two_files_agree_to_their_digits(data):
    ah1, lis = read(data / AH1), read(data / LIS)
    for name in ("headings", "added_mass", "damping", "infinite_added_mass", "stiffness"):
        np.testing.assert_array_equal(getattr(lis, name), getattr(ah1, name))
    np.testing.assert_allclose(lis.omega, ah1.omega, 0, 5e-5)  # four decimals
    np.testing.assert_allclose(lis.excitation, ah1.excitation, 5.1e-3)  # three digits
    np.testing.assert_allclose(lis.mass.mass, ah1.mass.mass, 2e-4)
    for file in (ah1, lis):
        assert (file.depth, file.density, file.gravity, file.centre_of_buoyancy) == (3, 1025, 9.807, (0, 0, -0.315))
        assert file.volume == pytest.approx(np.pi * 0.35**2 * 0.63, 0.005)


@pytest.mark.parametrize(
    ("out", "stem"), [("tanker/tanker.out", "tanker/tanker"), ("rm3/wamit/rm3.out", "rm3/wamit/rm3"), (FIRST, SEMI)]
)
def test_an_out_alone_equals_the_numeric_files(data, tmp_path, out, stem):
    found = read(shutil.copy(data / out, tmp_path / "alone.out"), 1025, 9.81)
    expected = read_wamit(data / stem, 1025, 9.81)
    for name in ARRAYS[:5]:
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), 2e-6, err_msg=name)
    np.testing.assert_allclose(abs(found.excitation), abs(expected.excitation), 2e-6)
    np.testing.assert_allclose(found.excitation, expected.excitation, np.radians(0.501))  # whole degrees
    np.testing.assert_allclose(found.stiffness, expected.stiffness, 5e-5)
    assert [body.reference for body in found.bodies] == [body.reference for body in expected.bodies]
    assert same(read(tmp_path / "alone", 1025, 9.81), found)


@pytest.mark.parametrize("name", [AH1, LIS, RM3, "rm3/wamit/rm3.out", FIRST])
def test_long_waves_lift_the_body_and_push_it_with_their_acceleration(data, name):
    """Newman, Marine Hydrodynamics, 6.17: heave follows the elevation, and surge leads it by 90 degrees."""
    file = read(data / name)
    force = file.excitation[list(file.headings).index(0), 0]
    assert force[2] == pytest.approx(file.stiffness[2, 2], 0.03)
    assert np.angle(force[0], deg=True) == pytest.approx(90, abs=1)
    if file.volume:
        inertia = file.density * file.volume + file.added_mass[0, 0, 0]
        assert force[0] == pytest.approx(1j * inertia * file.gravity * wavenumbers(file)[0], 0.02)


@pytest.mark.parametrize(("name", "top"), [(AH1, 4), (LIS, 4), ("rm3/wamit/rm3.out", 1.2)])
def test_haskinds_relation(data, name, top):
    """Newman (1962), for a body of revolution: B = k |X|^2 / (4 rho g c_g) in heave, and half of that in surge."""
    file = read(data / name)
    used = (file.omega > 0.3) & (file.omega < top)
    force, _, damping = as_one_body(file)
    for i, j, share in ((2, 2, 1), (0, 0, 0.5), (0, 4, 0.5)):
        expected = share * haskind_factor(file) * (force[:, i] * force[:, j].conj()).real
        np.testing.assert_allclose(damping[used, i, j], expected[used], 0, 0.02 * abs(expected[used]).max())


def test_haskinds_relation_between_aqwas_structures(data):
    """For the float's heave. That of the spar is solved badly in this run, and so tells rows from columns."""
    file = read(data / RM3)
    for mode in (2, 8):
        expected = haskind_factor(file) * (file.excitation[1, :, mode] * file.excitation[1, :, 2].conj()).real
        np.testing.assert_allclose(file.damping[:20, mode, 2], expected[:20], 0.02)


def test_rm3_from_three_programs(data):
    """From 0.8 rad/s, where AQWA's 49.5 m of water are deep too.

    In surge the programs share the load differently between float and spar, so that is compared with the two locked.
    """
    names = RM3, "rm3/wamit/rm3.out", "rm3/capytaine/rm3_hydrodynamics.nc"
    omega, curves = np.linspace(0.8, 1.6, 17), []
    for file in (read(data / name, 1000, 9.81) for name in names):
        force, mass = file.excitation[list(file.headings).index(0)], file.added_mass
        whole_force, whole_mass, _ = as_one_body(file)
        columns = force[:, 2], force[:, 4], whole_force[:, 0], mass[:, 2, 2], mass[:, 4, 4], whole_mass[:, 0, 0]
        curves.append(np.array([np.interp(omega, file.omega, each) for each in (*columns, file.damping[:, 2, 2])]))
    for other in (curves[0], curves[2]):
        assert (abs(other - curves[1]).max(axis=1) / abs(curves[1]).max(axis=1)).max() < 0.06


def test_aqwas_phases_are_moved_from_the_centre_of_gravity(data, tmp_path):
    """Aqwa Reference Manual, Phase Angle: zero is when the crest is at the centre of gravity."""
    here = read(data / AH1)
    there = read(edited(data / AH1, tmp_path, (r"COG\s+1 +0.000", "COG\n 1 5.000")))
    np.testing.assert_allclose(there.excitation[1], here.excitation[1] * np.exp(-5j * wavenumbers(here))[:, None], 1e-6)
    assert there.reference == (5, 0, 0)


def test_the_matrices_of_an_out_are_those_of_its_force_control_file(data):
    found = read(data / SECOND).mass
    expected = read_frc(next((data / SEMI).parent.glob("*2ndOrder/*.frc")), 6, 1025, None)
    for name in ("mass", "damping", "stiffness", "centre"):
        np.testing.assert_array_equal(getattr(found, name), getattr(expected, name))


def test_radii_of_gyration_give_the_mass_of_the_first_form(data, tmp_path):
    radii = "Center of Gravity (Xg,Yg,Zg): 0 0 2.5\n Radii of gyration: 17 0 -3\n 0 64 0\n -3 0 66"
    found = read(edited(data / "tanker/tanker.out", tmp_path, ("Center of Gravity.*", radii)))
    (tmp_path / "a.frc").write_text("title\n1 0 1 0 0 0 0 0 0\n2.5\n17 0 -3\n0 64 0\n-3 0 66\n0\n0\n")
    np.testing.assert_allclose(found.mass.mass, read_frc(tmp_path / "a.frc", 6, 1025, 92313.2).mass)


def test_the_length_scale_and_the_turn_of_an_out(data, tmp_path):
    changes = (r"Length scale: +1.0", "Length scale: 2.0"), (r"PHIBODY = +0.0", "PHIBODY = 90.0")
    found = read(edited(data / "rm3/wamit/rm3.out", tmp_path, *changes), 1025, 9.81)
    for suffix in (".1", ".3", ".hst"):
        shutil.copy(data / f"rm3/wamit/rm3{suffix}", tmp_path)
    edited(data / "rm3/wamit/rm3.pot", tmp_path, (r"(-0?\.72\d*|-21\.29\d*)\s+\S+", r"\1 90"))
    expected = read_wamit(tmp_path / "rm3", 1025, 9.81, 2.0)
    for name, tolerance in (("added_mass", 2e-6), ("stiffness", 5e-5), ("excitation", 0.009)):
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name), tolerance)


def test_generalized_modes(data, tmp_path):
    """The elastic barge's numeric files, laid out as its own .out in WEC-Sim_Applications is."""
    stem, text = data / "elastic-barge/barge", (data / "tanker/tanker.out").read_text()
    lines = [re.sub(r".*\d\d:\d\d:\d\d.*", "", text[: text.index(" Wave period")])]
    radiation, forces = (
        [row.split() for row in stem.with_suffix(suffix).read_text().splitlines()[1:]] for suffix in (".1", ".3")
    )
    for period in list(dict.fromkeys(row[0] for row in forces))[30:35]:
        lines += [f" Wave period (sec) = {period} Wavenumber (kL) = 1", " I J A(I,J) B(I,J)"]
        lines += [" ".join(row[1:]) for row in radiation if row[0] == period]
        lines += [" DIFFRACTION EXCITING FORCES", " Wave Heading (deg) : 0", " I Mod[Xh(I)] Pha[Xh(I)]"]
        lines += [" ".join(row[2:5]) for row in forces if row[0] == period and float(row[1]) == 0]
    (path := tmp_path / "barge.out").write_text("\n".join(lines) + "\n")
    with pytest.warns(HydroflexWarning, match="no hydrostatic stiffness of generalized modes"):
        assert not read(path).stiffness[6:].any()
    shutil.copy(stem.with_suffix(".hst"), tmp_path)
    found, expected = read(path, 1000, 9.81), read_wamit(stem, 1000, 9.81)
    rows = np.isin(expected.omega, found.omega)
    assert found.added_mass.shape == (5, 10, 10)
    np.testing.assert_allclose(found.damping, expected.damping[rows])
    np.testing.assert_allclose(found.excitation[0], expected.excitation[0, rows], 1e-5)
    np.testing.assert_allclose(found.stiffness, expected.stiffness)


@pytest.mark.filterwarnings("ignore::hydroflex.errors.HydroflexWarning")
@pytest.mark.parametrize("name", [AH1, LIS])
def test_aqwas_file_alone_gives_aqwas_own_raos(data, name):
    """Heave, since this cylinder is unstable in roll and pitch."""
    model = Model(Case(hydro={"aqwa": data / name, "repair": False}, locked=["roll", "pitch"], wave={"heading": 0}))
    assert (model.case.water.depth, model.case.water.gravity) == (3, 9.807)
    table = (data / LIS).read_text().split(" R.A.O.S-VARIATION WITH WAVE PERIOD")[1]
    rows = [line.split() for line in table.splitlines() if re.match(r" +\d+\.\d\d ", line)][1:20]
    omega, amplitude, lag = np.array([[row[1], row[6], row[7]] for row in rows], float).T
    found = model.rao(read(data / AH1).omega[1:20])["heave.position"].values.ravel()
    assert omega[-1] > 4  # past the resonance
    np.testing.assert_allclose(found, amplitude * np.exp(-1j * np.radians(lag)), 0.003)


@pytest.mark.filterwarnings("ignore::hydroflex.errors.HydroflexWarning")
def test_an_out_gives_the_raos_of_its_numeric_files(data):
    mass, omega = {"frc": data / "tanker/tanker.frc"}, np.linspace(0.2, 1.2, 11)
    numeric = {"wamit": data / "tanker/tanker", "stiffness_includes_weight": True}
    expected = Model(Case(hydro=numeric, mass=mass, water={"gravity": 9.80665})).rao(omega)
    found = Model(Case(hydro={"wamit": data / "tanker/tanker.out"}, mass=mass)).rao(omega)
    for mode in ("surge.position", "heave.position", "pitch.position"):
        np.testing.assert_allclose(found[mode], expected[mode], 0, 0.01 * float(abs(expected[mode]).max()))


def test_a_case_of_the_file_alone_has_its_masses(data):
    model, notes = told(lambda: Model(Case(hydro={"wamit": data / SECOND})))
    assert model.stages.body.weights.centre == pytest.approx([0, 0, -2.32])
    assert (model.stages.body.dry.mass[4, 4], model.case.water.depth, notes) == (pytest.approx(4.26e10), 200, [])
    bodies = [{"name": "float", "position": [0, 0, -0.721]}, {"name": "spar", "position": [0, 0, 0]}]
    model, notes = told(lambda: Model(Case(hydro={"aqwa": data / RM3}, body=bodies)))
    assert (model.case.water.density, notes) == (1000, [])
    for body, mass, z in zip(model.stages.assembly.bodies, (7.2647e5, 8.9004e5), (-0.721, -21.285), strict=True):
        assert (body.weights.masses.sum(), body.weights.centre[2]) == pytest.approx((mass, z))
    other = model.case.replace(hydro={"aqwa": data / AH1}, body=None)
    assert Model(other).case.water.density == 1025


@pytest.mark.filterwarnings("ignore::hydroflex.errors.HydroflexWarning")
def test_a_lower_centre_of_gravity_stiffens_aqwas_body(data):
    mass = {"total": 247.77, "centre": [0, 0, -0.5], "gyration": [1, 1, 1]}
    stiffness = Model(Case(hydro={"aqwa": data / AH1}, mass=mass)).stages.equation.stiffness
    assert stiffness[3, 3] == pytest.approx(247.77 * 9.807 * (0.5 - 0.2665), 1e-3)  # GM from the .LIS


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"water": {"depth": 150}}, "depth of 200 m"),
        ({"water": {"density": 1000}}, "density of 1025, and water.density is 1000"),
        ({"water": {"gravity": 9.78}}, "gravity of 9.80665"),
        ({"hydro": {"length_scale": 2}}, "length scale of 1"),
        ({"hydro": {"reference": [0, 0, -1]}}, r"about the point \(0, 0, 0\)"),
        ({"hydro": {"stiffness_includes_weight": False}}, "has the weight in its stiffness"),
        ({"mass": {"total": 3e7, "centre": [0, 0, -2.32], "gyration": [40] * 3}}, r"mass of 2.01e\+07 kg"),
        ({"mass": {"total": 2.01e7, "centre": [0, 0, -5], "gyration": [40] * 3}}, r"-2.32\).*keeps the file's weight"),
    ],
)
def test_a_case_that_disagrees_is_told_so(data, keys, message):
    _, (note,) = told(lambda: Model(Case(hydro={"wamit": data / SECOND}).replace(**keys)))
    assert re.search(message, note)


@pytest.mark.parametrize(
    ("key", "name", "message"),
    [
        ("wamit", AH1, "Name it as hydro.aqwa"),
        ("nemoh", LIS, "Name it as hydro.aqwa"),
        ("aqwa", "tanker/tanker.out", "Name it as hydro.wamit"),
        ("capytaine", "tanker/tanker.1", "Name it as hydro.wamit"),
        ("aqwa", "aqwa-cylinder/cylinder.dat", "Name the run's .AH1 or .LIS"),
        ("aqwa", "absent.AH1", "no such file"),
        ("wamit", "absent.out", "absent.out: no such file"),
        ("wamit", "tanker/tanker.out", "mass: missing, and tanker.out holds no mass"),
        ("aqwa", RM3, "holds 2 bodies"),
    ],
)
def test_the_wrong_file_is_explained(data, key, name, message):
    with pytest.raises(InputError, match=message):
        Model(Case(hydro={key: data / name}))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (AH1, " 9.807", "32.174", "not in metres"),
        (AH1, "  1  3  50 ", "  1  3  99999999 ", "exceed the limit"),
        (LIS, "T U R E   1", "T U R E   2", "several structures.*AH1"),
        (LIS, r"ENCOUNTER FREQUENCY =  100", "ENCOUNTER FREQUENCY =  900", "forward speed"),
    ],
)
def test_runs_that_cannot_be_used(data, tmp_path, name, old, new, message):
    with pytest.raises(InputError, match=message):
        read(edited(data / name, tmp_path, (old, new)))


def test_meshes_are_not_taken_for_databases(data, tmp_path):
    (tmp_path / "hull.hst").write_text("NBBODY 1\nCOORDINATES\n1 0 0 0\nENDCOORDINATES\n")
    paths = tmp_path / "hull.hst", data / "tanker/tanker.gdf", data / "aqwa-cylinder/cylinder.dat", tmp_path
    assert not any(map(source_of, paths))


@pytest.mark.parametrize("name", [AH1, LIS, SECOND])
def test_encodings_and_letter_case(data, tmp_path, name):
    text, path = (data / name).read_text(encoding="latin-1"), tmp_path / (data / name).name.swapcase()
    for encoding, changed in (("utf-16", text.replace("\n", "\r\n")), ("utf-8-sig", text.lower().rstrip())):
        path.write_bytes(changed.encode(encoding))
        assert same(read(path), read(data / name))


def damaged(text, rng):
    """A digit that becomes another digit cannot be noticed, and is not tried."""
    at = rng.randrange(len(text))
    start, stop = text.rfind("\n", 0, at) + 1, text.find("\n", at) + 1 or len(text)
    junk = rng.choice(["?", "\0", "1e999 ", "*" * 9, "9" * 100_000])
    kinds = (
        text[:at],
        text[:start],
        text[:start] + text[stop:],
        text[:stop] + text[start:],
        text[:at] + junk + text[at:],
    )
    return rng.choice(kinds)


@pytest.mark.parametrize("name", [AH1, LIS, RM3, "tanker/tanker.out"])
def test_damage_gives_one_error_or_a_warning_or_changes_nothing(data, tmp_path, name):
    text, path, rng = (data / name).read_text(encoding="latin-1"), tmp_path / (data / name).name, random.Random(21)
    source, whole, refused = source_of(data / name), read(data / name), 0
    for _ in range(40):
        path.write_text(damaged(text, rng))
        start = time.process_time()
        try:
            found, notes = told(lambda: read_database(source, path))
        except InputError as error:
            refused += 1
            assert str(error).startswith(str(path)) and len(str(error)) < len(str(path)) + 300
        else:
            assert notes or same(found, whole)
        assert time.process_time() - start < 2
    assert refused > 8


def test_memory_follows_the_size_of_the_file(data, tmp_path, monkeypatch):
    monkeypatch.setattr("hydroflex.formats.databases.listing.RESULT_BYTES", 10**6)
    path = edited(data / AH1, tmp_path, ("  1  3  50 ", "  1  3  500000 "))
    tracemalloc.start()
    with pytest.raises(InputError, match="line 15: expected a row of frequencies"):
        read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6
