"""Why two results differ: `inputs` finds what changed, `causes` shares the difference out, `report` lays it out."""
