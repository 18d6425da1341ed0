"""Carrying a save to the items whose lookups and roll-ups read it, and from those to the ones that read them.

Up to `AT_ONCE` of them are recalculated in the save's own transaction. The others are listed in that transaction, and a
job works the list off, so a kill loses none.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from webapp.schema.rollups import Aggregation, Share, Total
from webapp.services.actor import OPERATOR
from webapp.services.background import jobs
from webapp.services.work.recalculator import Recalculator
from webapp.services.work.related_items import as_related, signature_of
from webapp.services.work.surroundings import SpaceSurroundings
from webapp.store import item_spaces, records, running_totals
from webapp.store.catalog import catalog
from webapp.store.database import hold, in_commit_order, marks, one_of, sql, sql_many
from webapp.store.entities import Worktype
from webapp.store.index.lookups import Lookup
from webapp.store.locks import Lock
from webapp.store.models.jobs import JobRow
from webapp.store.records import Edit, Origin, Record
from webapp.store.relations import Relation

KIND = "follow"
AT_ONCE = 200
MAX_DEPTH = 100
"""A publish refuses circles among the versions in use. This ends one that an undo brings back with an older version."""
_CLOSED = -1
"""The cursor of a job that has found the list empty, and will not look again."""
_BATCH = 500

Change = tuple[Record | None, Record]
"""An item before and after it was saved."""


def rebased(worktype: Worktype, edits: Sequence[Edit]) -> Sequence[Edit]:
    """The edits on the items as they are now stored. An earlier save of the same batch may have recalculated them."""
    if not (numbers := [edit.before.number for edit in edits if edit.before]) or not worktype.reads_related:
        return edits
    stored = {record.number: record for record in records.by_numbers(numbers)}
    return [replace(edit, before=stored[edit.before.number]) if edit.before else edit for edit in edits]


def follow(worktype: Worktype, changes: Sequence[Change], *, are_recalculated: bool = False) -> list[Record]:
    """Inside the transaction that saved the changes. Returns the saved items, which can be among those that follow."""
    saved = {after.number: after for _, after in changes}
    # What a saved item reads can have been saved along with it.
    stale = dict.fromkeys(saved if worktype.reads_related and not are_recalculated else ()) | _affected(
        worktype, changes
    )
    room, depth = AT_ONCE, 0
    while stale and (depth := depth + 1) <= MAX_DEPTH:
        others = [number for number in stale if number not in saved]
        if later := others[room:]:
            _put_off(later, depth)
        room -= len(others) - len(later)
        fresh, stale = _recalculate(sorted(stale.keys() - later))
        saved |= {record.number: record for record in fresh if record.number in saved}
    return list(saved.values())


def waiting(numbers: Sequence[int]) -> set[int]:
    """Returns which of these items a job has yet to recalculate."""
    where, listed = one_of("item", numbers)
    return {number for (number,) in sql(f"SELECT item FROM fk_stale_item WHERE {where}", [listed]).fetchall()}


def run_following(run: jobs.Run) -> None:
    job = run.job
    while job.cursor != _CLOSED:
        if numbers := _first_stale(run.batch_size):
            with run.step(partial(item_spaces.of_items, numbers)):
                _follow_batch(job, numbers)
            continue
        with run.step(Lock.ROWS):
            # A save that adds to the list looks for an open job under this lock, so one of the two sees the other.
            hold(Lock.COMMITS)
            if not _first_stale(1):
                job.cursor, job.total = _CLOSED, job.done
                job.result = job.result | {"summary": "The lookups and roll-ups are up to date."}


def _first_stale(most: int) -> list[int]:
    return [number for (number,) in sql("SELECT item FROM fk_stale_item ORDER BY item LIMIT ?", [most]).fetchall()]


def _follow_batch(job: JobRow, numbers: list[int]) -> None:
    where, listed = one_of("item", numbers)
    depths = dict(sql(f"DELETE FROM fk_stale_item WHERE {where} RETURNING item, depth", [listed]).fetchall())
    _, stale = _recalculate(sorted(depths))
    if stale and (depth := min(depths.values()) + 1) <= MAX_DEPTH:
        _put_off(list(stale), depth)
    job.done += len(depths)
    job.total = job.done + sql("SELECT count(*) FROM fk_stale_item").fetchall()[0][0]


def _recalculate(numbers: Sequence[int]) -> tuple[list[Record], dict[int, None]]:
    """Returns the items that changed, and the numbers of those that must follow them in turn."""
    by_worktype, fresh = defaultdict(list), []
    stale: dict[int, None] = {}
    for record in records.by_numbers(numbers) if numbers else ():
        by_worktype[record.worktype].append(record)
    for number, own in by_worktype.items():
        worktype = catalog().worktypes[number]
        if edits := list(filter(None, map(Recalculator(worktype, keeps_totals=True).edit, own))):
            fresh += records.save(worktype, edits, Origin(None))
            stale |= _affected(worktype, [(edit.before, edit.after) for edit in edits])
    return fresh, stale


def _put_off(numbers: Sequence[int], depth: int) -> None:
    statement = "INSERT INTO fk_stale_item (item, depth) VALUES (?, ?) ON CONFLICT (item) DO NOTHING"
    sql_many(statement, [(number, depth) for number in numbers])
    in_commit_order(partial(_open_job, len(numbers)))


def _open_job(total: int) -> None:
    under_way = JobRow.select(JobRow.cursor).where(JobRow.kind == KIND, JobRow.state.in_(jobs.UNFINISHED))
    if all(job.cursor == _CLOSED for job in under_way):
        jobs.enqueue(OPERATOR, KIND, "Update lookups and roll-ups", {}, total)


def _affected(source: Worktype, changes: Sequence[Change]) -> dict[int, None]:
    """The numbers of the items to recalculate, those with roll-ups first. It also brings the kept totals up to date."""
    if not (relations := catalog().relations.stored_from(source)):
        return {}
    rolling = [each for each in relations if each.read.aggregation]
    looking = [each for each in relations if each.read.via]
    return dict.fromkeys([*_rolling_up(source, rolling, changes), *_looking_up(looking, changes)])


def _looking_up(relations: Sequence[Relation], changes: Sequence[Change]) -> Iterator[int]:
    read_through = defaultdict(set)
    for each in relations:
        assert each.read.via is not None
        read_through[each.reader.slots[each.read.via.id, "reference"]].add(each.read.read.id)
    for slot, field_ids in read_through.items():
        keys = (after.id.encode() for before, after in changes if before and _differs(before, after, field_ids))
        while some := frozenset(islice(keys, _BATCH)):
            yield from Lookup((slot,), some).items()


def _differs(before: Record, after: Record, field_ids: set[str]) -> bool:
    if (before.version, before.trashed_at) != (after.version, after.trashed_at):
        return True
    old, new = before.with_recorded, after.with_recorded
    return any(old.get(each) != new.get(each) for each in field_ids)


def _rolling_up(source: Worktype, relations: Sequence[Relation], changes: Sequence[Change]) -> Iterator[int]:
    if not relations:
        return
    around = SpaceSurroundings(source.space)
    found = {id(each.read.aggregation): each.read.aggregation for each in relations if each.read.aggregation}
    aggregations = {(each.field_id, signature_of(each, source, around)): each for each in found.values()}
    pairs = [[as_related(source, each) if each and not each.trashed_at else None for each in pair] for pair in changes]
    touched: dict[str, None] = {}
    for (field_id, signature), aggregation in aggregations.items():
        moves: dict[str, list[tuple[Share | None, Share | None]]] = defaultdict(list)
        for pair in pairs:
            old, new = (aggregation.shares(each, around) if each else {} for each in pair)
            for item_id in old | new:
                if old.get(item_id) != new.get(item_id):
                    moves[item_id].append((old.get(item_id), new.get(item_id)))
        for item_id, total in running_totals.find(field_id, signature, list(moves)):
            running_totals.update(field_id, item_id, _moved(aggregation, total, moves[item_id]))
        touched |= dict.fromkeys(moves)
    readers, ids = {each.reader.number for each in relations}, iter(touched)
    while some := list(islice(ids, _BATCH)):
        rows = sql(f"SELECT number, worktype_id FROM fk_item WHERE id IN {marks(some)}", some).fetchall()
        yield from (number for number, worktype in rows if worktype in readers)


def _moved(aggregation: Aggregation, total: Total, moves: Sequence[tuple[Share | None, Share | None]]) -> Total | None:
    """New shares go in first, so that raising the greatest value needs no other item."""
    for _, new in moves:
        total = aggregation.plus(total, new) if new else total
    for old, _ in moves:
        if (rest := aggregation.minus(total, old) if old else total) is None:
            return None
        total = rest
    return total
