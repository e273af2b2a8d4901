"""Every message in the source has Japanese, and the catalog has nothing else."""

import ast
import csv
import re
import tomllib
from functools import cache

import pytest

from crackcost.errors import Fault
from crackcost.inputs.tables.schema import TABLES
from crackcost.resources import CONFIG, INVENTORIES, PACKAGE, TEMPLATES, config_entries
from crackcost.translation import catalog, fault_text, translate
from english import english_left

# These word their documents themselves, in both languages. Only their faults and warnings are messages.
WORDED_ELSEWHERE = ("outputs/", "api/", "models/", "dynamics/", "stages/", "translation.py")
# For programmers.
NO_MESSAGES_IN = ("__init__.py", "batch/in_memory.py", "api/saving.py")
# Units, commands, pieces of English, and what is looked for in files.
NO_MESSAGES = {
    *("{} (yours {})", "crackcost {}", "`crackcost assess {} --out results`", "{} cm/s", "{} kN", "{}, {} km"),
    *("1 JPY = {} {}", "{} b D Fc", "there is no table {}; the tables are {}", "Value error,", "--lang {}"),
    *("s are", "is", "or", "and", "column {}", "value {}", "(Building {})", "{} Unit: {}", "Unit:", "Write"),
    *("our assumption:", "shipped (indicative)", "setting, value", "end_depth_mm end_length_mm", "ground floor"),
    *("Check these storey numbers against the members table:",),  # in [built], with what follows it
    *("steel", "steel columns", "columns of", "girders of", "walls of", "without a section", "without a usable"),
    *("with an unusable", "without a clear panel", "do not reach", ", not RC"),
    *("USGS SMC", "GeoNet V2A", "CESMD V2", "CORRECTED ACCELEROGRAM", "corrected accelerogram", "SITE CODE"),
    *("Origin Time", "#K-NET CSV", "Sampling Freq(Hz)", "Duration Time(s)", "Max. Acc. (gal)", "Scale Factor"),
    *("Station Code", "Station Lat.", "Station Long.", "latitude, longitude, mesh_code, intensity, pgv_cms"),
}
REGULAR_EXPRESSION = re.compile(r"\\[dswbSD]|\(\?|\||\.\*|\[@")


def texts_in(node, is_wanted):
    """Strings and f-strings, with {} for each value, and whether a user may be shown them."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        for paragraph in str(node.value.value).split("\n\n"):
            yield paragraph, False
        return
    if isinstance(node, ast.Call) and ast.unparse(node.func) in ("Fault", "RunError"):
        is_wanted = True
    if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) in ("problem", "warning"):
        is_wanted = True
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values), is_wanted
        children = [part.value for part in node.values if not isinstance(part, ast.Constant)]
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield re.sub(r"\{\w*(:[^{}]*)?\}", "{}", node.value), is_wanted
    elif isinstance(node, ast.Dict):
        yield from (found for key in filter(None, node.keys) for found in texts_in(key, False))
        children = node.values
    for child in children:
        yield from texts_in(child, is_wanted)


@cache
def source_texts():
    """(text, file, whether it must have Japanese)."""
    found = []
    for file in sorted(PACKAGE.rglob("*.py")):
        name, tree = file.relative_to(PACKAGE).as_posix(), ast.parse(file.read_text(encoding="utf-8"))
        for text, is_wanted in (
            texts_in(tree, not name.startswith(WORDED_ELSEWHERE)) if name not in NO_MESSAGES_IN else ()
        ):
            is_prose = " " in text and re.search("[A-Za-z]{2}", text) and not REGULAR_EXPRESSION.search(text)
            found.append((text.strip(), name, bool(is_wanted and is_prose and text.strip() not in NO_MESSAGES)))
        for command in (node for node in tree.body if name == "cli.py" and getattr(node, "decorator_list", ())):
            found += [(paragraph, name, True) for paragraph in ast.get_docstring(command).split("\n\n")]
    found += [(column.note, "columns.toml", True) for table in TABLES.values() for column in table.values()]
    for file in (CONFIG / "prices.csv", *INVENTORIES.glob("starter*/*.csv")):
        for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines()):
            found += [(row[key], file.name, True) for key in ("source", "name", "scenario", "event") if key in row]
    records = INVENTORIES.glob("motions/*.csv")
    return found + [(record.stem.removeprefix("simulated_"), "motions", True) for record in records]


def entries(*sections):
    return {key.strip(): entry for section in sections for key, entry in catalog(section).items()}


def test_every_message_has_japanese():
    known = entries("messages", "parts", "built", "said")
    assert [(file, text) for text, file, is_wanted in source_texts() if is_wanted and text not in known] == []


def test_every_entry_is_used():
    assert set(entries("messages", "parts", "said")) - {text for text, _, _ in source_texts()} == set()


def test_japanese_is_japanese_and_takes_only_values_that_there_are():
    for english, wordings in entries("messages", "parts", "built", "said").items():
        for japanese in [wordings] if isinstance(wordings, str) else wordings:
            fields = re.findall(r"\{(\d)(?::[nstw])?\}", japanese)
            assert len(fields) == japanese.count("{"), japanese
            assert all(int(at) < english.count("{}") for at in fields), japanese
            assert not english_left(japanese), japanese


def test_every_message_is_found_by_its_own_pattern():
    for english, japanese in catalog("messages").items():
        if isinstance(japanese, str) and ":t}" not in japanese:
            values = [str(11 * at + 17) for at in range(english.count("{}"))]
            expected = re.sub(r":[nsw]\}", "}", japanese).format(*values)
            assert translate(english.format(*values), "ja") == expected


def test_every_setting_is_explained_in_both_languages():
    settings = {
        f"{name}.{key}": each for name, keys in config_entries("settings").items() for key, each in keys.items()
    }
    assert list(catalog("settings")) == list(settings)
    assert all(entry["note"] for entry in settings.values())
    assert len({entry["name"] for entry in catalog("settings").values()}) == len(settings)


def test_notices_are_plain_words():
    for notice in tomllib.loads((TEMPLATES / "notices.toml").read_text(encoding="utf-8")).values():
        assert not re.search(r"[a-z]_[a-z]| = ", notice["en"] + notice["ja"])
        assert not english_left(notice["ja"])


@pytest.mark.parametrize(
    "text",
    ["steel stairs were added in 1990.", "Wrote this from memory.", "column", "3 walls", "See row 4: it is odd.", ""],
)
def test_a_users_own_text_is_left_alone(text):
    assert translate(text, "ja") == text


def test_joined_and_nested_messages():
    joined = (
        "Ask Mr Sato. Some girders have web bars, which are left out. Some walls have via-nodes, and count as straight."
    )
    assert translate(joined, "ja") == (
        "Ask Mr Sato. 一部の大梁は、腹筋がありますが、考慮していません。"
        "一部の壁は、中間節点がありますが、直線材として扱っています。"
    )
    inner = Fault("a.NS", "a line lacks a value. The file is damaged or cut off: get it again.", 20, value="1: x")
    outer = Fault("地震.csv", f"The nearest station, MYG013, cannot be used. {inner}", 2, "file", "knet")
    assert fault_text(outer, "ja") == (
        "地震.csv、2 行目、列「ファイル（file）」、値「knet」：最寄りの観測点 MYG013 の記録は使用できません。"
        "a.NS、20 行目、値「1: x」：値の欠けた行があります。"
        "ファイルが破損しているか、途中で切れています。入手し直してください。"
    )
    assert fault_text(outer, "en") == str(outer)
