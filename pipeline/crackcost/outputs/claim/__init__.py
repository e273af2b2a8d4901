"""The draft of a school's claim to the state: `draft` has its figures, `workbook` and `report` lay them out."""
