import pytest

from tests.api.conftest import work  # noqa: F401


def field(key, type="number", **rules):
    return {"key": key, "title": key.replace("_", " ").capitalize(), "type": type, **rules}


def link(key, to, **rules):
    return field(key, "reference", worktypes=[to.worktype], **rules)


def rollup(key, over, function, of=None, *filters, via="customer", type="number", **rules):
    setting = {"worktype": over.worktype, "via": via, "function": function, "of": of, "filter": list(filters)}
    return field(key, type, rollup=setting, **rules)


@pytest.fixture
def customers(work):  # noqa: F811
    return work(field("phone", "text"), field("rate"), name="Customers")


@pytest.fixture
def jobs(work, customers):  # noqa: F811
    """Each job looks up its customer's phone, and each customer adds up its jobs."""
    phone = field("phone", "text", formula="{customer.phone}")
    jobs = work(link("customer", customers), field("cost"), phone, name="Jobs")
    total, twice = rollup("total", jobs, "sum", "cost"), field("twice", formula="{total} * 2")
    customers.publish(add=[twice, total, rollup("jobs", jobs, "count", type="integer")])
    return jobs
