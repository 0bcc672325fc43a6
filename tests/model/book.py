"""A book's events, sorted by what they are about, and the market that they describe."""

from collections.abc import Collection, Iterable
from datetime import date

from curves import Curve, from_spot_rates
from dates import DAY_COUNTS
from events import Event, Message

# Within a day these follow a subject's other events. See docs/events.md, "Order".
LAST = {"contracts_added": 1, "estimates_updated": 2, "contracts_derecognised": 3}


class Book:
    def __init__(self, events: Iterable[Event]) -> None:
        self.events = sorted(events, key=lambda event: (event.date, LAST.get(event.name, 0)))
        # These may bear on any subject, so the model must know them all.
        for event in self.events:
            if not event.has_subject:
                event.read()
        self.terms = self.read("book_opened")[0]
        self.time = DAY_COUNTS[self.terms.day_count or "MONTHS"]
        self.closes = [close.date for close in self.read("period_closed")]
        self.curves = self.read("curve_published")

    def read(self, name: str, **fields: str) -> list[Message]:
        """The events of one kind that have these fields, by date."""
        return [
            event.read()
            for event in self.events
            if event.name == name and all(event.get(key) == fields[key] for key in fields)
        ]

    def history(self, label: str, subject: str, ignoring: Collection[str] = ()) -> list[Message]:
        """All events of one "group" or "lot", by date, but for these kinds and fields."""
        events = [event for event in self.events if event.get(label) == subject]
        return [event.read(ignoring) for event in events if event.name not in ignoring]

    def subjects(self, opening: str, label: str, pool: str | None = None) -> list[str]:
        openings = [event for event in self.events if event.name == opening]
        return [event.get(label) for event in openings if pool in (None, event.get("pool"))]

    def lots(self, pool: str | None = None) -> list[str]:
        return self.subjects("asset_bought", "lot", pool)

    def groups(self, pool: str | None = None) -> list[str]:
        return self.subjects("group_recognised", "group", pool)

    def financial_year(self, day: date) -> int:
        return day.year + int(day.month > self.terms.year_to_date_end_month)

    def accident_year(self, day: date) -> int:
        return day.year - int(day.month < (self.terms.accident_year_start_month or 1))

    def curve(self, name: str, day: date) -> Curve:
        """The curve in force on `day`, with its terms counted from then."""
        latest = [each for each in self.curves if each.curve == name and each.date <= day][-1]
        return from_spot_rates(self.time(day), [(each.years, each.rate) for each in latest.points])
