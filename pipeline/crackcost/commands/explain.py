"""`crackcost explain`: one member's calculation sheet."""

from pathlib import Path

from crackcost.batch.documents import Writer
from crackcost.batch.folder import open_folder
from crackcost.commands import console
from crackcost.outputs.explain import calculation_sheet
from crackcost.results import Results


def run_explain(
    path: Path,
    lang: str | None,
    member: str,
    building: str | None,
    scenario: str | None,
    event: str | None,
    direction: str | None,
    pdf: bool,
) -> None:
    results = Results.open(path)
    sheet = calculation_sheet(results, member, building, scenario, event, direction, str(lang or results.lang))
    print(sheet)
    if pdf:
        with open_folder(path) as folder:
            writer = Writer(folder, results, sheet.lang, console.warn)
            writer.explain(sheet)
            console.print_written(folder, writer.written)
