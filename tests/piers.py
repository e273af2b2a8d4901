"""A secondary wall for the tests."""

from studies import WALL

PIER = WALL | {
    "member": "SW1",
    "structural": "secondary",
    "width_mm": 150,
    "depth_mm": 1500,
    "length_mm": 1800,
    "tension_bars": "2-D13",
    "hoops": "1-D10@200",
    "axial_kn": 270,
}
