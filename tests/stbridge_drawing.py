"""Small ST-Bridge models: bays of 6 m, storeys of 3.5 m, columns 600 and girders 700 deep."""

from crackcost.inputs.imports.stbridge import read_stbridge

COLUMN = (
    '<StbSecColumn_RC_Rect width_X="600" width_Y="500"/><StbSecBarColumn_RC_RectSame D_main="D22" D_band="D10" '
    'N_main_X_1st="3" N_main_Y_1st="4" N_main_total="10" pitch_band="100" '
    'N_band_direction_X="2" N_band_direction_Y="3"/>'
)
GIRDER = '<StbSecBeam_RC_Straight width="400" depth="700"/>'
WALL = '<StbSecWall_RC_Straight t="180"/>'


class Drawing:
    """A plane frame along x. Points are (x, z)."""

    def __init__(self, *levels):
        self.stories = "".join(f'<StbStory height="{z}"/>' for z in levels)
        self.nodes, self.members, self.more = {}, [], ""
        self.sections = {"Column": COLUMN, "Beam": GIRDER, "Wall": WALL}

    def _add(self, tag, name, points, ends, inner, attributes):
        ids = [self.nodes.setdefault(point, len(self.nodes) + 1) for point in points]
        attributes = {"id": len(self.members) + 1, "name": name, "id_section": 1} | attributes
        attributes |= {f"id_node_{end}": node for end, node in zip(ends, ids, strict=False)}
        inner += "" if ends else f"<StbNodeIdOrder>{' '.join(map(str, ids))}</StbNodeIdOrder>"
        written = " ".join(f'{key}="{value}"' for key, value in attributes.items())
        self.members.append(f"<{tag} {written}>{inner}</{tag}>")
        return self

    def column(self, x, bottom, top, lean=0, **attributes):
        return self._add("StbColumn", "C", [(x, bottom), (x + lean, top)], ("bottom", "top"), "", attributes)

    def girder(self, z, start=0, end=6000, inner="", **attributes):
        return self._add("StbGirder", "G", [(start, z), (end, z)], ("start", "end"), inner, attributes)

    def wall(self, bottom=0, top=3500, inner="", start=0, end=6000, **attributes):
        corners = [(start, bottom), (end, bottom), (end, top), (start, top)]
        return self._add("StbWall", "W", corners, (), inner, attributes)

    def portal(self, bottom=0, top=3500, **attributes):
        return (
            self.column(0, bottom, top, **attributes).column(6000, bottom, top, **attributes).girder(top, **attributes)
        )

    def __str__(self):
        nodes = [f'<StbNode id="{node}" X="{x}" Y="0" Z="{z}"/>' for (x, z), node in self.nodes.items()]
        sections = [f'<StbSec{kind}_RC id="1">{inner}</StbSec{kind}_RC>' for kind, inner in self.sections.items()]
        parts = [*nodes, self.stories, *self.members, *sections, self.more]
        return "\n".join(['<ST_BRIDGE version="2.0.2">', *parts, "</ST_BRIDGE>"])

    def read(self):
        imported = read_stbridge(str(self), "model.stb")
        self.storeys = imported.tables["storeys"]
        self.said = "\n".join([*imported.summary, *imported.lists])
        return imported.tables["members"].set_index("member")

    def rows(self, *columns):
        return self.read()[list(columns)].to_numpy().tolist()
