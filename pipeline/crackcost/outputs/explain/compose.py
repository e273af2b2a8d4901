"""The chapters of a calculation sheet, in order."""

from crackcost.case.member_kinds import KINDS, TRAITS
from crackcost.errors import Fault, InputError
from crackcost.messages import LANGUAGES, Message
from crackcost.outputs.explain.bill import MemberBill, direct_cost, place_blocks
from crackcost.outputs.explain.classes import class_blocks
from crackcost.outputs.explain.inputs import inputs_table
from crackcost.outputs.explain.selection import Selection, select
from crackcost.outputs.explain.sheet import Chapter, Sheet
from crackcost.outputs.explain.stored import Loading, Stored, read_stored
from crackcost.outputs.explain.words import Words, direction_terms
from crackcost.outputs.explain.working import Working
from crackcost.outputs.notices import leading_cautions
from crackcost.outputs.portions import ByPortion
from crackcost.outputs.wording import Wording, cautions
from crackcost.resources import word_list
from crackcost.results import Results

_FLAGS = (
    *("bundled", "secondary", "finish", "source", "drift_source", "unloading_is_given", "shear_is_given"),
    *("flexural_width_is_measured", "shear_width_is_measured"),
)


def calculation_sheet(
    results: Results,
    member: str,
    building: str | None = None,
    scenario: str | None = None,
    event: str | None = None,
    direction: str | None = None,
    lang: str = "en",
) -> Sheet:
    """By default in the state that the building's report shows, and in each direction that loads the member."""
    if lang not in LANGUAGES:
        raise InputError(Fault("--lang", Message("choose_one_of", choices=list(LANGUAGES)), value=lang))
    results = ByPortion(results)
    chosen = select(results, member, building, scenario, event, direction)
    stored, words, say = read_stored(results, chosen), Words(lang), Wording(lang, results.run["prices"]["currency"])
    workings = {name: _working(stored, loading, words) for name, loading in stored.loadings.items()}
    by_direction = {name: _direction_chapters(stored, name, workings[name], say) for name in chosen.directions}
    repairs = Chapter(words("chapter_repairs"), MemberBill(stored, workings, words, say).blocks())
    chapters = []
    for name, own in by_direction.items():
        # The areas and shares that the repair items went on to need.
        own[-1].blocks.extend(workings[name].take_steps())
        label = words("in_direction", name) * (len(workings) > 1)
        chapters += [Chapter(chapter.title + label, chapter.blocks) for chapter in own]
    if len(workings) > 1:
        repairs.blocks.insert(0, words("billed_once"))
    chapters += [repairs, Chapter(words("chapter_place"), place_blocks(stored, words, say))]
    chapters = [Chapter(f"{at}. {chapter.title}", chapter.blocks) for at, chapter in enumerate(chapters, start=1)]
    is_screening = stored.building.get("inventory") == "generated"
    title = words("screening_title" if is_screening else "title")
    notes = [words("screening")] * is_screening + _cautions(stored, words, say)
    return Sheet(
        lang,
        chosen.building,
        member,
        title,
        _facts(stored, chosen, words, say),
        notes,
        chapters,
        leading_cautions(results, say, chosen.building),
    )


def _working(stored: Stored, loading: Loading, words: Words) -> Working:
    """The facts are what the terms' conditions may ask, besides the symbols."""
    row, kind = loading.values, loading.values["kind"]
    facts = {name: row.get(name) for name in _FLAGS} | {name: kind == name for name in KINDS}
    facts |= {name: row["cracks.model"] == name for name in ("published", "calibrated")}
    facts |= {
        "girder": kind == "wall_girder",
        "panel": TRAITS[kind].is_panel,
        "bends": TRAITS[kind].bends,
        # The stored flag is also set for a secondary wall, which carries shear but no floor.
        "structural": bool(row.get("structural") and not row.get("secondary")),
        "round": row.get("is_round"),
        "plain": row.get("bars_plain"),
        "plain_hoops": row.get("hoops_plain"),
        "plain_web": row.get("vertical_plain"),
        "both_ways": len(stored.loadings) > 1,
        "mode": row["failure_mode"],
        "spacing": row["cracks.flexural_spacing"],
        "at_unloading": row["cracks.basis"] == "unloading",
        "regression": row["shear_width_model"] == "regression",
        "fishbone": row.get("analysis.frame_model") == "fishbone",
        "shaken": stored.building["source"] == "motions",
        "later": bool(loading.earlier),
        "seen": row["source"] != "computed",
        "length_was_measured": loading.ever("length_is_measured"),
        "has_workings": stored.has_workings,
        "recasts_class_iv": "class_iv_ratio" in row,
    }
    return Working(direction_terms(), row, facts, words, loading.earlier[-1] if loading.earlier else {})


def _direction_chapters(stored: Stored, direction: str, working: Working, say: Wording) -> list[Chapter]:
    words, chapters = working.words, []
    if stored.has_workings:
        chapters.append(Chapter(words("chapter_inputs"), [inputs_table(stored, working)]))
    for name, entries in word_list("explain")["chapters"].items():
        for symbol, _, condition in (entry.partition(" if ") for entry in entries):
            if working.holds(condition or True):
                working.write(symbol)
        chapter = Chapter(words(f"chapter_{name}"), list(working.take_steps()))
        if name == "lengths":
            label = "label_ja" if say.lang == "ja" else "label"
            labels = {item["method"]: item[label] for item in stored.run["prices"]["items"]}
            chapter.blocks.extend(class_blocks(stored.loadings[direction], working, labels, say))
        chapters.append(chapter)
    return chapters


def _facts(stored: Stored, chosen: Selection, words: Words, say: Wording) -> list[str]:
    row, building, run = stored.first, stored.building, stored.run
    traits = [
        say.term(row["kind"]),
        row["storey_name"] or words("storey", row["storey"]),
        words("direction", "".join(stored.loadings)),
    ]
    traits += [words("grid", row["grid"])] if row.get("grid") else []
    traits += [words("count", row["count"])]
    traits += [words("round")] if row.get("is_round") else []
    traits += [words("secondary")] if row.get("secondary") else []
    traits += [] if row.get("structural", True) else [words("non_structural")]
    traits += [words(f"finish_{row['finish']}")] if "finish" in row else []
    sources = dict.fromkeys(words(f"source_{each.values['source']}") for each in stored.loadings.values())
    names = " ".join(dict.fromkeys(filter(None, (chosen.building, building["name"]))))
    model = words(f"model_{row['cracks.model']}"), words(f"basis_{row['cracks.basis']}")
    return [
        words("separator").join([*traits, *sources]),
        words("state", names, chosen.scenario, chosen.event),
        words("run", *model, run["crackcost_version"], run["created"][:10]),
        words("answer", say.money(direct_cost(stored))),
    ]


def _cautions(stored: Stored, words: Words, say: Wording) -> list[str]:
    methods = set(stored.repairs["method"])
    billed = {at for at, item in enumerate(stored.run["prices"]["items"]) if item["method"] in methods}
    how = [words("reading"), words("notation")] if stored.has_workings else [words("old_result")]
    return [*cautions(stored.run, billed, say), *how]
