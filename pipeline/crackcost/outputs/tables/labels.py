"""Text columns as Arrow dictionaries, so that millions of rows cost only their integer codes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from crackcost.case.tables import DIRECTIONS, Case, Texts
from crackcost.models.arrays import Ints


def named(codes: Ints, names: Sequence[str] | Texts) -> pa.Array:
    return pa.DictionaryArray.from_arrays(codes.astype(np.int32, copy=False), pa.array(names, pa.string()), safe=False)


def coded(texts: Sequence[str] | Texts) -> tuple[Ints, Texts]:
    codes, names = pd.factorize(np.asarray(texts, object))
    return codes.astype(np.int32), names


class Labels:
    """The key columns of the result tables."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._building = case.events.building.astype(np.int32)
        self._scenario, self._event = coded(case.events.scenario), coded(case.events.event)
        self._member = coded(np.append(case.members.member, ""))

    def of_events(self, event: Ints, repeats: Ints | int = 1) -> dict[str, Any]:
        keys = {
            "building": (self._building, self.case.buildings.building),
            "scenario": self._scenario,
            "event": self._event,
        }
        return {key: named(np.repeat(codes[event], repeats), names) for key, (codes, names) in keys.items()}

    def member(self, row: Ints, repeats: Ints | int = 1) -> pa.Array:
        """Row -1 is the whole building."""
        return named(np.repeat(self._member[0][row], repeats), self._member[1])

    def of_members(self, repeats: Ints | int = 1) -> dict[str, Any]:
        states = self.case.member_states
        direction = np.repeat(self.case.members.direction.astype(np.int32)[states.row], repeats)
        keys = {"member": self.member(states.row, repeats), "direction": named(direction, DIRECTIONS)}
        return self.of_events(states.event, repeats) | keys

    def of_storeys(self, state: Ints, repeats: Ints | int = 1) -> dict[str, Any]:
        states, storeys = self.case.storey_states, self.case.storeys
        row = np.repeat(states.row[state], repeats)
        keys = {"storey": storeys.storey[row], "direction": named(storeys.direction[row], DIRECTIONS)}
        return self.of_events(states.event[state], repeats) | keys
