"""The results page: `page.md`, filled in from the runs in MLflow."""

import os
import textwrap
from collections import Counter
from pathlib import Path

from benchmarks.dissertation.archive import Archive
from benchmarks.dissertation.causes import CAUSES
from benchmarks.dissertation.experiments import EXPERIMENTS, STUDIES, Scale, Sweep
from benchmarks.dissertation.figures import FIGURES
from benchmarks.dissertation.findings import FINDINGS, Claims
from benchmarks.dissertation.measured import Measured
from benchmarks.dissertation.running import overrides_at, parameters

_IMAGES = "images/dissertation"
_BUDGETS = {
    "budget": "",
    "risk_budget": "second stage ",
    "warm_budget": "warm ",
    "long_budget": "with 30: ",
    "first_budget": "to find a start ",
    "rest_budget": "from it ",
}


def write_page(archive: Archive, folder: Path) -> Path:
    """An experiment counts with the seeds on which all of it has finished."""
    seeds = {number: archive.seeds(experiment) for number, experiment in EXPERIMENTS.items()}
    measured = {number: Measured(found) for number, found in seeds.items() if found}
    (folder / _IMAGES).mkdir(parents=True, exist_ok=True)
    figures = []
    for name, (number, caption, draw) in FIGURES.items():
        if seeds[number]:
            (folder / _IMAGES / f"{name}.png").write_bytes(draw(seeds[number][0]))
            figures.append(f"**{number}.** {caption}\n\n![{caption}]({_IMAGES}/{name}.png)")
    studies = Path(os.path.relpath(STUDIES, folder.resolve())).as_posix()
    template = Path(__file__).with_name("page.md").read_text(encoding="utf-8")
    text = template.format(
        tally=_tally(measured, archive.scale),
        studies=studies,
        egg=Path(studies).with_name("egg.wag").as_posix(),
        rows="\n".join(_row(n, measured.get(n), archive.scale, studies) for n in EXPERIMENTS),
        causes=_causes(measured) if archive.scale == "reduced" else "",
        figures="\n\n".join(figures),
    )
    page = folder / "dissertation.md"
    page.write_text(text, encoding="utf-8")
    return page


def verdict(claims: Claims, measured: Measured) -> str:
    held = [claim(measured) for claim in claims.values()]
    return "Yes" if all(held) else "In part" if any(held) else "No"


def _tally(measured: dict[int, Measured], scale: Scale) -> str:
    count = Counter(verdict(FINDINGS[number].claims, m) for number, m in measured.items())
    budgets = "the budgets below" if scale == "reduced" else f"{scale} budgets"
    return (
        f"On {budgets}, **{count['Yes']} findings hold,\n"
        f"{count['In part']} hold in part and {count['No']} do not.**"
    )


def _row(number: int, measured: Measured | None, scale: Scale, studies: str) -> str:
    finding, sweeps = FINDINGS[number], EXPERIMENTS[number].at(scale)
    spent = list(dict.fromkeys(_budget(sweep, scale, studies) for sweep in sweeps))
    if measured:
        done, planned = len(measured.seeds), EXPERIMENTS[number].seeds
        share = f"{done} of {planned}" if done < planned else str(done)
        spent.append("One seed." if planned == 1 else f"{share} seeds.")
    arguments = str(number) if scale == "reduced" else f'"--{scale} {number}"'
    cells = [
        str(number),
        f"{finding.title} (§{finding.section})",
        finding.published,
        finding.ours(measured) if measured else "not run",
        _judgement(finding.claims, measured) if measured else "",
        "\n".join(filter(None, [*spent, finding.departure])),
        f"`make dissertation ARGS={arguments}`",
    ]
    return "| " + " | ".join(cell.replace("\n", "<br>") for cell in cells) + " |"


def _judgement(claims: Claims, measured: Measured) -> str:
    lines = [f"**{verdict(claims, measured)}**"]
    for text, claim in claims.items():
        held = [claim(seed) for seed in measured.each_seed()]
        count = f" ({sum(held)}/{len(held)})" if len(held) > 1 else ""
        lines.append(f"{'✓' if claim(measured) else '✗'} {text}{count}")
    return "\n".join(lines)


def _budget(sweep: Sweep, scale: Scale, studies: str) -> str:
    own, overrides = parameters(sweep.path), overrides_at(sweep, scale)
    parts = []
    for name, label in _BUDGETS.items():
        if name in own:
            published = int(own[name])
            spent = int(overrides.get(name, published))
            parts.append(f"{label}{spent:,}" + f" of {published:,}" * (spent != published))
    return f"[{sweep.study}]({studies}/{sweep.study}.wag): {'; '.join(parts)}."


def _causes(measured: dict[int, Measured]) -> str:
    paragraphs = []
    for number, m in measured.items():
        failing = {text for text, claim in FINDINGS[number].claims.items() if not claim(m)}
        if failing:
            explained, cause = CAUSES.get(number, (set(), None))
            text = cause(m) if cause and failing <= explained else "The cause has not been sought."
            paragraphs.append(textwrap.fill(f"**{number}.** {text}", 100, break_on_hyphens=False))
    if not paragraphs:
        return ""
    return "\n## Where a finding does not hold\n\n" + "\n\n".join(paragraphs) + "\n"
