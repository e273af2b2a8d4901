"""How each kind of cell looks."""

from typing import Any

from crackcost.outputs.workbook.words import Words

_GRID = {"border": 1, "border_color": "#9aa3ad"}
_TEXT = {"text_wrap": True, "align": "left"}
_LOOKS: dict[str, dict[str, Any]] = {
    "": _GRID,
    "strong": _GRID | {"bold": True},
    "heading": _GRID | {"bold": True, "bg_color": "#eef3f8"},
    "head": _GRID | {"bold": True, "bg_color": "#dbe4ee"},
    "entry": _GRID | {"bg_color": "#fff8d6"},
    "closed": _GRID | {"bg_color": "#e6e6e6"},
    "alert": {"font_color": "#b3261e", "bg_color": "#fbe9e5", "border": 2, "border_color": "#b3261e"},
    "aside": {"font_color": "#666666"},
    "bare": {},
    "title": {"bold": True, "font_size": 13},
    "cover_title": {"bold": True, "font_size": 22},
    "headline": {"bold": True, "font_size": 14, "border": 2},
}


class Styles:
    """A cell's format is a kind of content in one of the looks."""

    def __init__(self, book: Any, say: Words) -> None:
        money = "#,##0" if say.decimals == 0 else "#,##0.00"
        resin = f'"{say("resin")} "'
        numbers = {
            "money": money,
            "cover_money": f'{money}" {say.currency.replace(chr(34), "")}"',
            "fine_price": "#,##0.00####",
            "count": "#,##0",
            "months": "0.00",
            "rate": "0.00%",
            "hundredths": "#,##0.00",
            # However small, a quantity never reads as zero.
            "quantity": "[=0]0.0;[<1]0.00;#,##0.0",
            "expected": '[<0.0005]"<0.001";#,##0.000',
            "share": '[=0]0%;[<0.0005]"<0.1%";0.0%',
            "chance": '[<0.0000005]"<0.0001%";0.0000%',
            "working": '[=0]0.00;[<0.005]"<0.01";#,##0.00',
        }
        # Shrinking keeps a figure that outgrows its column from turning into ###.
        self._kinds: dict[str, dict[str, Any]] = {
            kind: {"num_format": pattern.replace(";", "_);") + "_)", "shrink": True, "align": "right"}
            for kind, pattern in numbers.items()
        }
        self._kinds |= {
            "text": _TEXT,
            "indented": _TEXT | {"indent": 1},
            "word": _TEXT | {"align": "center"},
            "line": {},
            "number": {},
            "date": {"num_format": say("date_format"), "align": "left"},
            "remark_rate": {"num_format": "0.00%", "align": "left"},
            "resin": {"num_format": f'[<0.05]{resin}"<0.1 L";{resin}#,##0.0" L"', "align": "left", "shrink": True},
        }
        self._base = {"font_name": "MS PGothic" if say.lang == "ja" else "Arial", "font_size": 10, "valign": "vcenter"}
        self._book, self._decimals = book, say.decimals
        self._made: dict[tuple[str, str], Any] = {}

    def __call__(self, kind: str, look: str = "") -> Any:
        if (kind, look) not in self._made:
            self._made[kind, look] = self._book.add_format(self._base | self._kinds[kind] | _LOOKS[look])
        return self._made[kind, look]

    def of_price(self, unit_price: float) -> str:
        """An indexed or converted price shows its decimals, so that a line can be multiplied out."""
        return "money" if abs(unit_price - round(unit_price, self._decimals)) < 1e-9 else "fine_price"
