import pytest

from crackcost.outputs import reports
from studies import BEAM, COLUMN, GIRDER, WALL, assess, drift, text_of

MEMBERS = [
    *(COLUMN | {"count": 20}, COLUMN | {"member": "C2"}, BEAM, GIRDER, WALL),
    *(WALL | {"member": "secondary", "structural": "secondary"}, WALL | {"member": "idle", "structural": "no"}),
]


def inspected(member, **seen):
    others = [{"member": each["member"], "damage_class": 0} for each in MEMBERS if each["member"] != member]
    return assess(MEMBERS, survey=[{"member": member} | seen, *others])


@pytest.mark.parametrize(
    ("members", "grades"),
    [
        (["C2", "W1"], "none slight light moderate heavy heavy"),
        (["G1", "WG1"], "none slight light moderate moderate moderate"),
        (["secondary", "idle"], "none slight light light moderate moderate"),
    ],
)
def test_the_worst_member_gives_the_grade(members, grades):
    for member in members:
        seen = [inspected(member, damage_class=level).scenarios["visible_damage"][0] for level in range(6)]
        assert seen == grades.split(), member


def test_a_crack_too_fine_to_find_is_no_damage_unless_it_was_given_a_class():
    surveys = [{"flexural_width_mm": 0.04}, {"flexural_width_mm": 0.05}, {"flexural_width_mm": 0.04, "damage_class": 1}]
    assert [inspected("C2", **seen).buildings["visible_damage"][0] for seen in surveys] == ["none", "slight", "slight"]


def test_from_hairlines_to_collapse():
    cracking = assess([COLUMN], drift(0)).sections["cracking_drift"][0]
    hairlines = assess([COLUMN], drift(1.05 * cracking))
    assert 0 < hairlines.members["flexural_width_mm"][0] < 0.05
    assert hairlines.buildings["visible_damage"][0] == "none"
    assert assess([COLUMN], drift("7%")).buildings["visible_damage"][0] == "collapse"


@pytest.mark.parametrize(("lang", "words"), [("en", "Visible damage: Heavy"), ("ja", "目視被害ランク：大破")])
def test_the_report_gives_it_beside_the_rating(lang, words):
    assert words in text_of(reports.building_report(inspected("C2", damage_class=4), "building", lang).content)
