from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from crackcost.models import aij
from crackcost.models import shimazaki as paper
from studies import assess

TABLE = pd.read_csv(Path(__file__).with_name("shimazaki_table_1.csv"), comment="#")
B, D, J, FC, PT, WF, PW, SPAN, N = TABLE.to_numpy().T
FIT = paper.regression(B, PT / 100, PW / 100, SPAN, N)


def test_worked_specimens():
    assert np.array(FIT)[:, 0] == pytest.approx([1.311, 3.185, 0.268], abs=0.001)
    assert np.array(FIT)[:, 24] == pytest.approx([1.302, 2.067, 0.724], abs=0.001)
    assert FIT.beta[4] == pytest.approx(0.035, abs=0.001)
    assert paper.regression(800, 0.0082, 0.003, 2.29, 0.15).beta < 0


def test_the_corrected_eq_4_leaves_three_tenths_of_a_millimetre_on_all_49():
    usable = paper.in_range(B, D, FC, PT / 100, WF, PW / 100, SPAN, N, FIT)
    assert len(TABLE) == 49
    assert list(usable) == list((FIT.beta >= 0.5) & (FIT.residual_ratio > 0))
    assert not usable[4]
    residual_mm = FIT.residual_ratio * paper.peak_width_mm(paper.repair_limit_ratio(FIT), FIT.alpha, FIT.beta)
    assert residual_mm[usable] == pytest.approx(0.3)


def test_all_49_against_the_printed_equations():
    """The expected values were worked with awk from the printed table, in the paper's units."""
    expected = pd.read_csv(Path(__file__).with_name("shimazaki_expected.csv"), comment="#").to_numpy().T
    assert np.array(FIT) == pytest.approx(expected[:3], abs=0.001)
    shears_n = paper.allowable_shears_n(B, J, aij.long_term_shear_stress_mpa(FC), SPAN, PW / 100, WF)
    assert np.array(shears_n) / 1000 == pytest.approx(expected[3:], abs=0.06)


def test_five_allowable_shears_by_hand():
    # Specimen 19: f_s = 0.787, α = 1.5, and the 1277 MPa hoops are held to 200, 390 and 600.
    shears = paper.allowable_shears_n(275, 276, aij.long_term_shear_stress_mpa(29.7), 1.11, 0.0046, 1277)
    assert np.array(shears) / (275 * 276) == pytest.approx([1.1805, 1.4405, 1.6875, 1.9605, 2.55075])


def test_all_49_as_an_inventory_use_the_regression_or_say_that_they_do_not():
    members = [
        {
            "member": f"{at:02}", "storey": 1, "kind": "column", "width_mm": t.b,
            "depth_mm": t.d + 20 + 6 + bar / 2,
            "length_mm": 2 * t.span * t.d, "fc_mpa": t.fc, "hoop_fy_mpa": t.w_f, "cover_mm": 20,
            "tension_bars": f"3-D{bar:.4f}", "hoops": f"2-D6.0@{56.549 / (t.b * t.p_w / 100):.3f}",
            "axial_kn": t.n * t.b * (t.d + 26 + bar / 2) * t.fc / 1000,
        }
        for at, t in enumerate(TABLE.itertuples())
        for bar in [np.sqrt(t.p_t / 100 * t.b * t.d / 3 * 4 / np.pi)]
    ]  # fmt: skip
    # The force at which eq. 1 gives 0.5 mm.
    shear_kn = (FIT.alpha + 0.5 * FIT.beta) * 1.5 * (0.49 + FC / 100) * B * 7 / 8 * D / 1000
    responses = [{"member": f"{at:02}", "peak_drift": 0.005, "peak_shear_kn": q} for at, q in enumerate(shear_kn)]
    results = assess(members, responses, {"cracks": {"model": "published", "shear_width": "regression"}})
    used = (results.members["shear_width_model"] == "regression").to_numpy()
    assert used.sum() > 35
    assert results.members["shear_width_mm"][used].to_numpy() == pytest.approx(
        0.5 * FIT.residual_ratio[used], rel=0.002
    )
    assert results.notices.set_index("code")["cases"]["regression_out_of_range"] == 49 - used.sum()
