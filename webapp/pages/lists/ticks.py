"""The items that somebody has selected in a list: some by number, or all that the address finds."""

import re
from collections.abc import Iterable
from itertools import groupby

from werkzeug.datastructures import MultiDict

from webapp.errors import Malformed
from webapp.pages.lists.frame import Frame
from webapp.services.lists.search import Search

MOST_TICKED = 5000
_RUN = re.compile("([0-9]{1,15})(?:-([0-9]{1,15}))?")


def chosen_search(frame: Frame, sent: MultiDict[str, str]) -> Search | None:
    """Ticked items stay selected whatever the filters now are. Returns None if nothing is selected."""
    if "all" in sent:
        return frame.search
    ticked = read_ticks(sent)
    return Search([each.number for each in frame.worktypes], among=ticked) if ticked else None


def read_ticks(sent: MultiDict[str, str]) -> set[int]:
    """Each `item` holds numbers and runs of numbers, such as `3,7-12`."""
    numbers: set[int] = set()
    for text in filter(None, ",".join(sent.getlist("item")).split(",")):
        if not (found := _RUN.fullmatch(text)):
            raise Malformed.about("item", "invalid", "Name items by their numbers, like 3,7-12.")
        run = range(int(found[1]), int(found[2] or found[1]) + 1)
        numbers.update(run[: MOST_TICKED + 1])
        if len(numbers) > MOST_TICKED:
            message = (
                f"At most {MOST_TICKED:,} items can be ticked. For more, filter the list and choose all that match."
            )
            raise Malformed.about("item", "too_many", message)
    return numbers


def ticks_text(numbers: Iterable[int]) -> str:
    runs = ([number for _, number in run] for _, run in groupby(enumerate(sorted(numbers)), lambda at: at[1] - at[0]))
    return ",".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
