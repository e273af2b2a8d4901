"""What documents call a member. A wall that does not rate the building must not pass for a shear wall."""

import pandas as pd

from crackcost.results import Results

LESSER_WALLS = ("secondary_wall", "non_structural_wall")


def role_columns(results: Results) -> list[str]:
    """Those of `members` that tell a role."""
    return [name for name in ("kind", "structural", "secondary") if name in results.columns("members")]


def with_roles(members: pd.DataFrame) -> pd.DataFrame:
    """Rows of `members`, each with its `role`: its kind, or `secondary_wall` or `non_structural_wall`."""
    role = members["kind"].astype(object)
    role = role.mask((role == "wall") & ~is_structural(members), "non_structural_wall")
    return members.assign(role=role.mask(members["secondary"], "secondary_wall") if "secondary" in members else role)


def is_structural(members: pd.DataFrame) -> pd.Series:
    """Whether it rates the building. A stored result may lack either column."""
    flags = members.reindex(columns=["structural"], fill_value=True)["structural"]
    return flags & ~members["secondary"] if "secondary" in members else flags
