"""`hydroflex sweep`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hydroflex.cli.arguments import CaseFile, ResultFile, check_destination, number_list, open_model
from hydroflex.errors import InputError

if TYPE_CHECKING:
    import xarray

_MOST_FAILURES_SHOWN = 10


def sweep(
    case: CaseFile,
    seas: Annotated[Path, typer.Argument(metavar="SEAS", help="A scatter diagram, or a table of seas.")],
    output: ResultFile,
    heading: Annotated[
        str | None, typer.Option(metavar="LIST", help="Equally likely headings in degrees. Default: the case's.")
    ] = None,
    seeds: Annotated[int, typer.Option(min=1, metavar="COUNT", help="Runs of each sea and heading.")] = 1,
    stop: Annotated[float, typer.Option(metavar="SECONDS", help="The length of each run.")] = 10_800.0,
    step: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="The time between samples. Default: from the waves.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=1024, metavar="COUNT", help="Local processes. Default: all cores.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask cluster.")] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help="Repeat the runs that are already done.")] = False,
) -> None:
    """Find statistics, extremes and fatigue life over many seas."""
    from hydroflex import sweep as sweeps
    from hydroflex.formats.results import SUFFIXES

    check_destination(output, SUFFIXES, case, seas)
    if workers and scheduler:
        raise InputError("--workers counts local processes, and --scheduler uses none. Remove one of the two.")
    headings = number_list(heading, "--heading")
    with open_model(case) as model:
        table = sweeps.read_seas(seas, model)
        with sweeps.cluster(scheduler) as client:
            result = sweeps.sweep(model, table, headings, seeds, stop, step, workers, client, not fresh)
    sweeps.write_sweep(output, result)
    _show(result, bool(model.stages.kinds))
    typer.echo(f"Wrote {output}")
    failed = [(run, error) for run, error in enumerate(result["error"].values) if error]
    for run, error in failed[:_MOST_FAILURES_SHOWN]:
        typer.echo(f"Run {run} failed: {error}", err=True)
    if failed:
        raise typer.Exit(1)


def _show(result: "xarray.Dataset", nonlinear: bool) -> None:
    from hydroflex.formats.units import readable

    names = [name for name in result["quantity"].values if name.endswith((".My", ".stress", ".tension"))]
    years, too_short = result.attrs["design_life"], False
    for name in names:
        row = result.sel(quantity=name)
        figures = {str(key).removeprefix("long_term_"): each.item() for key, each in row.items() if not each.dims}
        size, unit = readable(abs(figures["maximum"]), figures["units"])
        parts = [f"{figures['maximum'] / size:.4g} {unit} once in {years:g} years"]
        if not math.isnan(life := figures["life"]):
            parts.insert(0, f"fatigue life {life:{',.0f' if 100 <= life < 1e9 else '.3g'}} years")
        elif name.endswith(".tension"):
            parts.append(f"equivalent range {figures['equivalent_load'] / size:.4g} {unit}")
        if not math.isnan(springing := figures["springing_share"]):
            parts.append(f"springing does {springing:.0%} of the damage")
        typer.echo(f"{name}: {'; '.join(parts)}")
        ends = [figures[f"tail_{side}{part}"] / size for side in ("maximum", "minimum") for part in ("", "_margin")]
        too_short |= not math.isfinite(sum(ends))
        if nonlinear and math.isfinite(sum(ends)):
            typer.echo("    from the tails of the peaks: highest {:.4g} ± {:.2g}, lowest {:.4g} ± {:.2g}".format(*ends))
    if nonlinear and too_short:
        typer.echo("Some runs have too few peaks to fit their tails. For extremes, lengthen --stop.")
