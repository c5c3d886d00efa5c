"""`hydroflex verify`."""

import json
import math

import typer

from hydroflex.cli.arguments import AsJson, CaseFile, open_model


def verify(case: CaseFile, as_json: AsJson = False) -> None:
    """Check the data, the fit and the loads of a model. The exit status is 1 if a check fails."""
    with open_model(case) as model:
        checks = model.verify()
    failed = [check for check in checks if not check.passed]
    if as_json:
        rows = [
            vars(check)
            | {"figure": check.figure if math.isfinite(check.figure) else None, "passed": check.passed}
            | {"remedy": None if check.passed else check.remedy}
            for check in checks
        ]
        typer.echo(json.dumps(rows, indent=2))
    else:
        typer.echo(f"{'check':40}{'figure':>12}{'limit':>11}  result  worst at")
        for check in checks:
            figures = f"{check.shown(check.figure):>12}{check.shown(check.limit):>11}"
            typer.echo(f"{check.name:40}{figures}  {'pass' if check.passed else 'FAIL':8}{check.where}".rstrip())
            if not check.passed:
                typer.echo(f"    {check.remedy}")
        typer.echo(f"{len(checks) - len(failed)} of {len(checks)} checks pass.")
    raise typer.Exit(1 if failed else 0)
