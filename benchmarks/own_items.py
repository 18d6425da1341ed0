"""Lists for someone who sees only their own items, each beside the same list for someone who sees them all."""

from benchmarks import measuring
from benchmarks.fieldkeep import ITEMS, PASSWORD, Fieldkeep
from benchmarks.questions import USUAL
from benchmarks.serving import Call, Client

SHARES = (100, 5)
"""One person is assigned every hundredth item, and another every fifth."""
_PAGE = 500


def compare(system: Fieldkeep, rounds: int) -> dict[str, tuple[str, float, float]]:
    """For each share, the first page and the question with the worst ratio. It assigns items, so it comes last."""
    people = {share: _member(system, f"one-in-{share}@example.com") for share in SHARES}
    system.client.reconnect()
    ids = _item_ids(system)
    for offset, (share, person) in enumerate(people.items()):
        person.reconnect()
        assignee = person.ask(Call("/api/v1/me"))["id"]
        changes = [{"id": each, "assignee": assignee} for each in ids[offset::share]]
        system.client.reconnect()
        for start in range(0, len(changes), _PAGE):
            system.client.send(Call.json("POST", f"{ITEMS}/batch", {"items": changes[start : start + _PAGE]}))
    system.client.send(
        Call.json("PATCH", f"/api/v1/worktypes/{system.worktype['id']}", {"own_items": {"roles": ["member"]}})
    )
    pairs = {}
    for share, person in people.items():
        times = {
            question.title: measuring.race(
                [(each, [system.listing(question)]) for each in (person, system.client)], rounds
            )
            for question in USUAL
            if not question.last_page
        }
        for title in (USUAL[0].title, max(times, key=lambda each: times[each][0] / times[each][1])):
            own, every = times[title]
            pairs[f"Own items, one in {share}, against all: {title}"] = ("ms", own, every)
    return pairs


def _member(system: Fieldkeep, email: str) -> Client:
    system.run("user", "add", email, "--role", "member", "--password-stdin", sent=PASSWORD)
    return Client(system.server.port, {"Authorization": f"Bearer {system.run('token', 'create', email).strip()}"})


def _item_ids(system: Fieldkeep) -> list[str]:
    ids: list[str] = []
    onward: dict[str, str] = {}
    while True:
        page = system.client.ask(Call.get(ITEMS, worktype=system.worktype["id"], limit=_PAGE, **onward))
        ids += [item["id"] for item in page["data"]]
        if not page["next"]:
            return ids
        onward = {"after": page["next"]}
