"""What a page or a query costs, counted in statements and in the database's steps, which no busy machine can change."""

from functools import partial

import pytest

from tests.conftest import POSTGRES
from webapp.services.lists.filters import Filter
from webapp.services.lists.search import Search, find_items
from webapp.services.work import items
from webapp.services.work.writer import ItemInput, Writer
from webapp.store import ordering, query
from webapp.store.database import db, writing

KINDS = {"user": {}, "reference": {}, "text": {}, "tag": {}, "enum": {"options": [{"key": "a"}, {"key": "b"}]}}


@writing()
def fill(actor, worktype, rows):
    writer = Writer(actor, worktype)
    return writer.save([writer.create(ItemInput({"name": "Pump"}, values)) for values in rows])


def test_the_number_of_queries_grows_with_neither_rows_nor_fields(visitor, api, cast, make_worktype, caplog):
    admin, people = cast["admin"], [cast[who].id for who in ("admin", "designer", "member", "viewer")]

    def statements_of(call):
        call()  # loads the catalog
        with caplog.at_level("DEBUG", "peewee"):
            caplog.clear()
            assert call().status_code == 200
            return len(caplog.records)

    def queries(rows, copies):
        fields = [{"key": f"{kind}{n}", "type": kind} | rules for kind, rules in KINDS.items() for n in range(copies)]
        worktype = make_worktype(*fields, name=f"Size {rows}")
        targets = fill(admin, worktype, [{}] * rows)

        def values(row, n):
            own = {"user": people[(row + n) % 4], "reference": targets[(row + n) % rows].id, "enum": "ab"[row % 2]}
            return {f"{kind}{n}": value for kind, value in (own | {"text": "pump", "tag": [f"t{row}"]}).items()}

        fill(admin, worktype, [{k: v for n in range(copies) for k, v in values(row, n).items()} for row in range(rows)])
        for target in targets[: rows // 2]:
            items.trash_item(admin, target.number)
        page, columns = f"/worktypes/{worktype.key}", "&".join(f"column=values.{each['key']}" for each in fields)
        schema = api.get(f"schemas/{worktype.schema.id}")
        api.put(
            f"schemas/{schema['id']}", schema | {"fields": [each | {"required": True} for each in schema["fields"]]}
        )
        asked = [
            f"{page}?{columns}",
            f"{page}?{columns}&q=pump&filter=values.enum0:eq:a",
            f"{page}?column=values.user0&group=values.tag0&sort=values.enum0&sort=-name",
            f"{page}/board?{columns}",
            f"{page}/board?by=values.user0",
            f"{page}/calendar?by=created_at",
            f"{page}/chart?by=values.enum0&then_by=values.user0&average=priority",
            f"{page}/chart?by=values.reference0&sum=priority",
            f"{page}/chart?by=created_at",
            f"{page}/bulk/edit?all=1",
            f"/trash?worktype={worktype.key}",
            f"/schemas/{worktype.schema.number}/versions?from=1&to=2",
        ]
        calls = [partial(visitor.client.get, address) for address in asked]
        calls.append(partial(api.client.get, "/api/v1/items", headers={"Authorization": f"Bearer {api.token}"}))
        return list(map(statements_of, calls))

    small, large = queries(20, 1), queries(44, 4)
    assert [(more, fewer) for more, fewer in zip(large, small, strict=True) if more > fewer] == []
    assert all(small)


@pytest.mark.skipif(bool(POSTGRES), reason="only SQLite counts its steps")
def test_awkward_queries_do_not_read_every_item(admin, make_worktype, monkeypatch):
    monkeypatch.setattr(query, "PROBE_COST", 8)  # So few items would otherwise be cheaper to read than to probe.
    monkeypatch.setattr(ordering, "GATHER_COST", 2)
    monkeypatch.setattr(ordering, "SIFT_COST", 20)
    worktype = make_worktype(
        *({"key": key, "type": "integer"} for key in ("serial", "tenth", "sparse")), {"key": "text", "type": "text"}
    )
    size = 3000
    fill(
        admin,
        worktype,
        [{"serial": n, "tenth": n % 10, "sparse": n if n % 200 == 0 else None, "text": "pump"} for n in range(size)],
    )

    def steps(*filters, sort="-number"):
        taken = []
        db.connection().set_progress_handler(lambda: bool(taken.append(1)), 10)
        page = find_items(admin, Search([worktype.id], list(map(Filter.parse, filters)), sort=sort), limit=20)
        db.connection().set_progress_handler(None, 0)
        assert page.items
        return len(taken)

    one_reading = steps("values.serial:gte:0", "values.tenth:gte:0") // 2
    three = "values.serial:in:[5,1500,2995]"
    cheap = {
        "the first page": steps(),
        "a sort": steps(sort="values.serial"),
        "a sort by an option": steps(sort="status"),
        "a sort by a mostly empty field": steps(sort="values.sparse"),
        "three matches, sorted by another field": steps(three, sort="values.tenth"),
        "three matches among many": steps("status:eq:Open", "values.text:contains:pump", three, "values.tenth:ne:3"),
        "a range at the far end of its own sort": steps("values.serial:gte:2800", sort="values.serial"),
        "a narrow range between wide ones": steps("values.serial:gte:1500", "values.serial:lt:1510"),
    }
    assert {title: taken for title, taken in cheap.items() if taken > one_reading / 4} == {}
    # The matches bunch at the far end. Sifting passes each entry once; where that is too dear, a walk gives up early.
    assert steps("values.serial:gte:2800", sort="created_at") < one_reading * 3
    monkeypatch.setattr(ordering, "SIFT_COST", 10)
    assert steps("values.serial:gte:2800", sort="created_at") < one_reading
