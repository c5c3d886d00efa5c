"""The native FMU and its sources for other platforms, and under wine."""

import os
import shutil
import struct
import subprocess
import sys

import pytest

from hydroflex.files import cache_folder
from hydroflex_fmu.native.platforms import PLATFORMS
from tests.fmu import test_native_hosts as quick
from tests.fmu.test_native_hosts import HEADERS, assert_agrees, host, need, run, run_twice, simulated

model = quick.model
fmi = quick.fmi
unpack = quick.unpack
fmu = quick.fmu
pytestmark = quick.pytestmark


@pytest.fixture(scope="module")
def wine(tmp_path_factory):
    """The environment for wine."""
    need(shutil.which("wine") and shutil.which("wineserver"), "wine")
    prefix = tmp_path_factory.mktemp("wine")
    environment = os.environ | {
        "WINEPREFIX": str(prefix),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
        "DISPLAY": "",
        "LC_ALL": "C.UTF-8",
    }
    # Wine's services would inherit the pipes of the first program, and hold them open.
    quiet = {"env": environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "timeout": 300}
    try:
        # The server outlasts the wait between tests, but not for ever if they are killed.
        subprocess.run(["wineserver", "-p300"], check=True, **quiet)
        subprocess.run(["wine", "wineboot"], check=True, **quiet)
        yield environment
    finally:
        subprocess.run(["wineserver", "-k"], **quiet)
        subprocess.run(["wineserver", "-w"], **quiet)
        shutil.rmtree(prefix)


def test_the_windows_library_gives_the_same_results_under_wine(wine, unpack, model, tmp_path, monkeypatch):
    fmu = unpack("windows")
    # With options other than the library's, Zig would spend minutes on a second C runtime.
    zig = (sys.executable, "-m", "ziglang", "cc", "-target", "x86_64-windows-gnu", "-O3", "-s")
    monkeypatch.setenv("ZIG_GLOBAL_CACHE_DIR", str(cache_folder("zig")))
    program = host("twice", fmu.fmi, tmp_path / "host.exe", compiler=zig)
    results = run_twice(fmu, fmu.library("dll"), tmp_path, "wine", program, windows=True, env=wine)
    assert_agrees(results, simulated(model, fmu.outputs), fmu.outputs)


def test_the_macos_library_is_a_mach_o_dynamic_library(unpack):
    fmu = unpack("macos")
    data = fmu.library("dylib").read_bytes()
    magic, processor, _, kind = struct.unpack_from("<4I", data)
    assert (magic, processor, kind) == (0xFEEDFACF, 0x0100000C, 6)  # MH_MAGIC_64, CPU_TYPE_ARM64, MH_DYLIB
    assert f"_fmi{fmu.fmi}DoStep".encode() in data


def test_the_ir_among_the_sources_gives_the_same_results(fmu, model, tmp_path):
    """By the command of docs/how-to/native.md for other targets."""
    zig = (
        sys.executable,
        "-m",
        "ziglang",
        "cc",
        "-O3",
        "-shared",
        "-fPIC",
        "-DHYDROFLEX_FROM_IR",
        "-DHYDROFLEX_PORTABLE",
    )
    run(*zig, f"-I{HEADERS}", *fmu.sources, fmu.folder / "sources" / "runtime.ll", "-o", tmp_path / "ir.so", "-lm")
    results = run_twice(fmu, tmp_path / "ir.so", tmp_path, host("twice", fmu.fmi, tmp_path / "host", "-ldl"))
    assert_agrees(results, simulated(model, fmu.outputs), fmu.outputs)


@pytest.mark.parametrize("name", PLATFORMS)
def test_the_sources_of_a_linux_fmu_compile_for_every_platform(fmu, tmp_path, name):
    """By the command of docs/how-to/native.md."""
    output, environment = (
        tmp_path / f"model{PLATFORMS[name].suffix}",
        {"ZIG_GLOBAL_CACHE_DIR": str(cache_folder("zig"))},
    )
    zig = (
        sys.executable,
        "-m",
        "ziglang",
        "cc",
        "-target",
        PLATFORMS[name].zig_target,
        "-O3",
        "-s",
        "-shared",
        "-fPIC",
    )
    run(*zig, f"-I{HEADERS}", *fmu.sources, "-o", output, "-lm", env=environment | os.environ)
    assert f"fmi{fmu.fmi}DoStep".encode() in (data := output.read_bytes()) and b"The body has capsized" in data
