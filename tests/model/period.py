"""The time that one close measures."""

from dataclasses import dataclass
from datetime import date

from events import Message
from flows import Flow, through
from groups import Assumptions, Group


@dataclass(frozen=True)
class Period:
    """From a group's recognition or last close, to a close."""

    group: Group
    start: date
    end: date
    # What was assumed at the start, with the tranches that have joined since.
    opening: Assumptions

    @classmethod
    def until(cls, end: date, group: Group, start: date, assumed: Assumptions) -> "Period":
        for tranche in group.events("contracts_added", assumed.past, end):
            assumed = assumed.with_tranche(tranche)
        return cls(group, start, end, assumed)

    def includes(self, day: date) -> bool:
        return self.opening.past < day <= self.end

    def events(self, *names: str) -> list[Message]:
        events = (each for each in self.group.history if each.name in names)
        return [each for each in events if self.includes(each.date)]

    def actual(self) -> list[Flow]:
        return [flow for flow in self.group.actual() if self.includes(flow.date)]

    def expected(self) -> list[Flow]:
        """All that was expected at the start, in the period or after it."""
        return self.group.expected(self.opening)

    def due(self) -> list[Flow]:
        """What was expected in the period, of the contracts that were still there."""
        assumed = self.opening
        for leaving in self.events("contracts_derecognised"):
            assumed = assumed.with_derecognition(leaving)
        return through(self.group.expected(assumed), self.end)

    def share_of_cover(self) -> float:
        """By time, and of the cover that was left at the start."""
        last_day = self.group.last_day_of_cover(self.end)
        if self.end >= last_day:
            return 1
        start, end, last = map(self.group.time, (self.start, self.end, last_day))
        return (end - start) / (last - start) if last > start else 0
