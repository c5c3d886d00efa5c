"""The list of commands, and how errors, warnings and signals reach the user."""

import io
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperGroup

from hydroflex.cli import (
    build,
    design,
    example,
    export,
    importing,
    modes,
    pressures,
    rao,
    report,
    run,
    schema,
    still,
    sweep,
    system,
    verify,
)
from hydroflex.errors import HydroflexWarning, InputError
from hydroflex.version import __version__

# Typer exports no base class for bad flags, and whether it is click's depends on the release.
_UsageError: Any = typer.BadParameter.__base__

_TASKS: dict[str, dict[str, Callable[..., None]]] = {
    "Start a case": {"example": example.example, "import": importing.import_file, "schema": schema.schema},
    "Check the model": {"still": still.still, "modes": modes.modes, "rao": rao.rao, "verify": verify.verify},
    "Find loads": {
        "run": run.run,
        "design": design.design,
        "sweep": sweep.sweep,
        "pressures": pressures.pressures,
        "report": report.report,
    },
    "Hand it to other programs": {
        "build": build.build,
        "export": export.export,
        "assemble": system.assemble,
        "cosimulate": system.cosimulate,
    },
}


class _ByTask(TyperGroup):
    def format_commands(self, context: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for task, commands in _TASKS.items():
            with formatter.section(task):
                formatter.write_dl(
                    [(name.ljust(width), self.commands[name].get_short_help_str(200)) for name in commands]
                )


app = typer.Typer(cls=_ByTask, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for _commands in _TASKS.values():
    for _name, _command in _commands.items():
        app.command(_name)(_command)


@app.callback(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """Turn a flexible floating body into an FMI co-simulation FMU. Start with: hydroflex example pontoon"""
    if version or context.invoked_subcommand is None:
        typer.echo(f"hydroflex {__version__}" if version else context.get_help())
        raise typer.Exit


@contextmanager
def _plain_warnings() -> Iterator[None]:
    seen: set[str] = set()
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
        if not issubclass(category, HydroflexWarning):
            show_other(message, category, *rest, **named)
        elif (line := " ".join(str(message).splitlines())) not in seen:
            seen.add(line)
            print(f"Warning: {line}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", HydroflexWarning)
        warnings.showwarning = show
        yield


@contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """By default these signals end the process on the spot, which would leave scratch files behind."""

    def leave(number: int, frame: object) -> NoReturn:
        raise SystemExit(128 + number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    taken = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    # The name of a case or a file may hold letters that the terminal's encoding lacks.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with _plain_warnings(), _unwinding_on_signals():
            sys.exit(app(arguments, prog_name="hydroflex", standalone_mode=False) or 0)
    except (KeyboardInterrupt, typer.Abort):
        sys.exit(130)
    except InputError as error:
        message = str(error)
    except _UsageError as error:
        cause = error.format_message()
        command = error.ctx.command_path if error.ctx else "hydroflex"
        message = f"{cause}{'' if cause.endswith(('.', '?', ')')) else '.'} See '{command} --help'."
    except MemoryError:
        message = "out of memory. Use larger panels, or fewer frequencies, headings or modes."
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(2)
