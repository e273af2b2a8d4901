"""`crackcost explain`: one member's calculation sheet."""

from pathlib import Path

from crackcost.batch.folder import open_folder
from crackcost.commands import console
from crackcost.outputs.documents import building_stems, file_stems
from crackcost.outputs.explain import Sheet, calculation_sheet
from crackcost.outputs.portions import ByPortion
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
        _write_pdf(path, results, sheet)


def _write_pdf(path: Path, results: Results, sheet: Sheet) -> None:
    from crackcost.outputs.explain.document import sheet_document

    document = sheet_document(sheet)
    for warning in document.warnings:
        console.warn(warning)
    buildings = building_stems(results)
    members = file_stems(dict.fromkeys(ByPortion(results).table("sections", [sheet.building], ["member"])["member"]))
    # No stem has a dot, so no two members of a study share a file.
    stem = f"{buildings[sheet.building]}." * (len(buildings) > 1) + members[sheet.member]
    with open_folder(path) as folder:
        names = folder.save_documents({f"reports/explain-{stem}{document.suffix}": document.content}, sheet.lang)
        console.print_written(folder, names)
