import pytest

from tests.genesys.documents import NOBODY, refused, where
from webapp.services.lists import search


@pytest.fixture
def claims(worktype, add_workitem):
    """Named 1 to 6. The even ones are in a queue, those from 5 are closed, and 6 has no amount."""
    return [
        add_workitem(
            worktype,
            {"amount_integer": n * 4 if n < 6 else None, "note_text": f"Note {n}"},
            name=str(n),
            priority=-n,
            queueId=None if n % 2 else NOBODY,
            statusId=worktype.statuses[n >= 5].id,
        )
        for n in range(1, 7)
    ]


@pytest.fixture
def names(tasks):
    """Those of all the pages."""

    def query(*filters, **body):
        found, after = "", ""
        while after is not None:
            page = tasks.post_taskmanagement_workitems_query({"filters": list(filters), "after": after, **body})
            found, after = found + "".join(each.name for each in page.entities), page.after
        return found

    return query


def test_filters_compare_each_attribute_as_what_it_is(
    tasks, claims, worktype, workbin, names, add_worktype, add_workitem
):
    add_workitem(add_worktype("Other"), name="x")
    of_type = where("typeId", "EQ", worktype.id)
    for criterion, expected in [
        (where("customFields.amount_integer", "GT", "8"), "345"),
        (where("customFields.amount_integer", "BETWEEN", "8", "12"), "23"),
        (where("customFields.amount_integer", "NEQ", "8"), "13456"),
        (where("customFields.note_text", "IN", "Note 1", "note 6"), "16"),
        (where("customFields.note_text", "CONTAINS", "te 3"), "3"),
        (where("name", "BEGINS_WITH", "4"), "4"),
        (where("priority", "LTE", "-5"), "56"),
        (where("id", "EQ", claims[1].id), "2"),
        (where("statusCategory", "EQ", "Closed"), "56"),
        (where("statusId", "EQ", NOBODY), ""),
        (where("queueId", "EQ", NOBODY), "246"),
        (where("dateClosed", "GT", "2020-01-01T00:00:00"), "56"),
        (where("dateCreated", "LT", "2020-01-01T00:00:00.000Z"), ""),
    ]:
        assert names(of_type, criterion) == expected, criterion
        count = tasks.post_taskmanagement_workitems_query({"filters": [of_type, criterion], "select": "Count"}).count
        assert count == len(expected)
    assert names(where("workbinId", "EQ", workbin.id), where("statusCategory", "EQ", "Open")) == "1234x"


def test_cursors_walk_every_match_once(claims, names, monkeypatch):
    by_priority = {"sort": {"name": "priority", "ascending": True}}
    assert names(pageSize=4, **by_priority) == "654321"
    monkeypatch.setattr(search, "MAX_LIMIT", 3)
    for size in (1, 2, 3):
        assert names(where("queueId", "EQ", NOBODY), pageSize=size, **by_priority) == "642"


def test_a_query_projects_expands_and_says_what_is_wrong(tasks, claims):
    query = tasks.post_taskmanagement_workitems_query
    first = query({"attributes": ["name", "type"], "expands": ["type"]}).entities[0]
    assert (first.name, first.type.name, first.custom_fields) == ("1", "Claim", None)
    for criterion, code in [
        (where("customFields.nothing_text", "EQ", "x"), "invalid.query"),
        (where("customFields.amount_integer", "EQ", "many"), "invalid.query"),
        (where("priority", "CONTAINS", "1"), "invalid.query.operator.and.type"),
        (where("priority", "BETWEEN", "10", "9"), "invalid.query.between.order.of.values"),
        (where("name", "EQ", "a", "b"), "invalid.input.wrong.number.values"),
    ]:
        assert refused(query, {"filters": [criterion]}) == (400, code)
    assert refused(query, {"after": "???"}) == (400, "invalid.input.invalid.base64.string")


def test_a_query_job_combines_predicates_and_pages_by_number(tasks, tasks_as, claims, worktype):
    def results(**body):
        job = tasks.post_taskmanagement_workitems_query_jobs({"filters": [where("typeId", "EQ", worktype.id)], **body})
        assert tasks.get_taskmanagement_workitems_query_job(job.id).state == "Succeeded"
        assert refused(tasks_as("member").get_taskmanagement_workitems_query_job_results, job.id)[0] == 404
        page = tasks.get_taskmanagement_workitems_query_job_results(job.id)
        return "".join(each.name for each in page.entities), page.total, page.page_count

    by_amount = {"name": "customFields", "customField": "amount_integer", "ascending": False}
    assert results(sort=by_amount, pageSize=4, pageNumber=2) == ("16", 6, 2)
    assert results(dateIntervalEnd="2020-01-01T00:00:00Z") == ("", 0, 0)
    between = [where("amount_integer", "GT", 4), where("amount_integer", "LT", 16)]
    either = [where("amount_integer", "EXISTS", False), where("note_text", "EQ", "Note 5")]
    criteria = [{"operator": "AND", "predicates": between}, {"operator": "OR", "predicates": either}]
    group = {"name": "customFields", "operator": "OR", "criteria": criteria}
    assert results(queryFilters=[group], sort=by_amount, pageSize=3) == ("532", 4, 2)
