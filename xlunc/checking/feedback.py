"""A copy of a student's workbook, with a note on each cell that a finding concerns."""

from collections import defaultdict
from collections.abc import Sequence

from xlunc.checking.findings import Finding, verdict_in_words
from xlunc.checking.wording import explained, where
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import Position
from xlunc.hosts.headless.formats import read_package
from xlunc.hosts.headless.job import Job
from xlunc.hosts.headless.notes import add_notes
from xlunc.hosts.headless.result import Recalculation
from xlunc.hosts.headless.workbook import Workbook
from xlunc.locales import tr

_MOST_NOTES_OF_A_FINDING = 200


def annotated(findings: Sequence[Finding], job: Job, seconds: float) -> tuple[Recalculation, bytes]:
    """What concerns no visible cell is noted in the first sheet's A1."""
    workbook = Workbook(*read_package(job.path, seconds))
    visible = [each.name for each in workbook.sheets if not each.hidden] or workbook.sheet_names
    notes: dict[str, dict[Position, list[str]]] = defaultdict(lambda: defaultdict(list))
    for finding in findings:
        verdict = verdict_in_words(finding.verdict).capitalize()
        text = explained(finding, with_others=False)
        named = map(addresses.parse_full_name, finding.cells[:_MOST_NOTES_OF_A_FINDING])
        areas = [area for area in named if area and area.sheet in visible]
        first = where(finding.cells[:1])
        for area in areas:
            # The right value and formula are those of the first cell.
            is_first = addresses.full_name(area) == first
            heading = (
                verdict if is_first else tr("{verdict}, as {cell}", verdict=verdict, cell=first)
            )
            notes[area.sheet][area.top, area.left].append(f"{heading}: {text}")
        if not areas:
            heading = ", ".join(filter(None, [verdict, where(finding.cells)]))
            notes[visible[0]][1, 1].append(f"{heading}: {text}")
    if not findings:
        notes[visible[0]][1, 1].append(tr("The check has found nothing wrong."))
    for name, texts in notes.items():
        add_notes(workbook, workbook.sheet(name), {at: "\n\n".join(e) for at, e in texts.items()})
    return Recalculation(job.path), workbook.package.to_bytes()
