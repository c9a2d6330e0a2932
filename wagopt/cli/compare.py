"""`wag compare`."""

from pathlib import Path
from typing import Annotated

import typer

from wagopt.cli.options import AsJson, TrackingUri
from wagopt.cli.output import emit, show, show_table, warn


def compare(
    run_ids: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[RUN_ID]...",
            help="Runs, or a sweep for its five best trials. Default: the latest two runs.",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Default: comparison-IDS.html."),
    ] = None,
    tracking_uri: TrackingUri = None,
    as_json: AsJson = False,
) -> None:
    """Put runs side by side: settings that differ, statistics, and a page with plots."""
    from wagopt.runtime.browse import check_page_path, open_existing, results_to_compare
    from wagopt.runtime.display.units import quantity_unit
    from wagopt.runtime.report import comparison

    check_page_path(output)
    results = results_to_compare(open_existing(tracking_uri), run_ids or [])
    ids = [result.run_id for result in results.values()]
    output = output or Path(f"comparison-{'-'.join(run_id[:8] for run_id in ids[:4])}.html")
    output.write_bytes(comparison.comparison_page(results).html())
    warn(f"warning: {caution}" for caution in comparison.cautions(results))
    settings = comparison.differing_settings(results)
    if as_json:
        first = next(iter(results.values()))
        runs = [
            {
                "run_id": result.run_id,
                "name": name,
                "status": result.status,
                "simulations": result.simulations,
                "initial": result.initial and result.initial.statistics(),
                "final": result.final and result.final.statistics(),
                "change": {
                    quantity: change / quantity_unit(quantity, first.units).size
                    for quantity, change in comparison.changes(first, result).items()
                },
                "settings": {key: result.settings.get(key) for key, *_ in settings.rows},
            }
            for name, result in results.items()
        ]
        emit({"runs": runs, "page": str(output.resolve())})
        return
    if settings.rows:
        show_table(settings, text_columns=len(settings.headers))
    else:
        show("No setting differs.")
    show("")
    show_table(comparison.statistics(results))
    show(f"\nPlots  {output}")
