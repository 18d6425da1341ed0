"""Every route, as an anonymous visitor, a viewer, and a designer from another space."""

from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from string import Template

from tests.access.furnished import PRIVATE, RESTRICTED, furnish
from tests.clients import Visitor
from webapp.store.database import db, writing

THROUGH = "through"
SIGN_IN = "asked to sign in"

# What an anonymous visitor, the viewer and the outsider get, by the first word of a line of routes.txt.
EXPECTED = {
    "public": ([THROUGH], [THROUGH], [THROUGH]),
    "anyone": ([SIGN_IN], [THROUGH], [THROUGH]),
    "read": ([SIGN_IN], [THROUGH], [404]),
    "write": ([SIGN_IN], [403], [404]),
    # The outsider makes one in their own space.
    "create": ([SIGN_IN], [403], [THROUGH]),
    # The body names something of the first space, so to the outsider it is a faulty body.
    "add": ([SIGN_IN], [403], [400, 404, 422]),
    # Whoever can read may keep one for themselves. To the outsider the body is faulty.
    "keep": ([SIGN_IN], [THROUGH], [422]),
    "owner": ([SIGN_IN], [404], [404]),
    "admin": ([SIGN_IN], [403], [403]),
    # It is public, but only where single sign-on or mail is set up.
    "absent": ([404], [404], [404]),
    "nobody": ([SIGN_IN], [404], [404]),
}


@dataclass(frozen=True)
class Line:
    kind: str
    method: str
    address: str
    body: str = ""


def read_lines(names):
    for text in Path(__file__).with_name("routes.txt").read_text().splitlines():
        if text and not text.startswith("#"):
            kind, methods, *rest = Template(text).substitute(names).split(maxsplit=3)
            yield from (Line(kind, method, *rest) for method in methods.split(","))


def rule_of(app, line):
    return app.url_map.bind("localhost").match(line.address.partition("?")[0], line.method, return_rule=True)[0]


@dataclass
class Walker:
    visitor: Visitor
    token: str = ""

    def send(self, app, line):
        """The answer and its text. Whatever the request did is then undone."""
        module = app.view_functions[rule_of(app, line).endpoint].__module__
        headers = {"X-CSRFToken": self.visitor.token, "Content-Type": "application/x-www-form-urlencoded"}
        if module.startswith("webapp.api"):
            scheme = "Token" if "fieldaware" in module else "Bearer"
            headers = {"Content-Type": "application/json", "Authorization": f"{scheme} {self.token}".strip()}
        client, body = self.visitor.client, None if line.method == "GET" else line.body
        if body == "FILE":
            body = {"file": (BytesIO(b"text"), "note.txt")}
            del headers["Content-Type"]
        cookie = client.get_cookie("fieldkeep").value
        with writing(), db.savepoint() as savepoint:
            with client.open(line.address, method=line.method, data=body, headers=headers) as answer:
                text = answer.get_data().decode(errors="replace")
            savepoint.rollback()
        client.set_cookie("fieldkeep", cookie)
        return answer, text


def outcome(answer, kind):
    to_sign_in = (answer.location or "").startswith("/sign-in") and kind != "public"
    if answer.status_code == 401 or to_sign_in:
        return SIGN_IN
    # Most bodies here are incomplete, and a complaint about that comes from behind the door.
    complaint = answer.status_code in (400, 409, 422) and kind not in ("add", "keep")
    return THROUGH if answer.status_code < 400 or complaint else answer.status_code


def test_every_route_lets_through_only_those_that_it_should(app, cast, api, api_as, visit_as):
    walkers = {who: Walker(visit_as(who), api_as(who).token) for who in ("viewer", "outsider", "admin")}
    walkers = {"anonymous": Walker(Visitor(app))} | walkers
    walkers["anonymous"].visitor.get("/sign-in")
    lines = list(read_lines(furnish(cast, api, walkers["admin"].visitor)))

    routes = {(method, rule.rule) for rule in app.url_map.iter_rules() for method in rule.methods - {"HEAD", "OPTIONS"}}
    walked = {(line.method, rule_of(app, line).rule) for line in lines}
    faults = [f"{method} {rule} has no line in routes.txt" for method, rule in sorted(routes - walked)]

    for line in lines:
        expected = dict(zip(("anonymous", "viewer", "outsider"), EXPECTED[line.kind], strict=True))
        if [THROUGH] not in expected.values() and line.kind not in ("nobody", "absent"):
            # Somebody must get through, or the refusals might be owed to a wrong address.
            expected["admin"] = [THROUGH]
        for who, allowed in expected.items():
            answer, text = walkers[who].send(app, line)
            if (got := outcome(answer, line.kind)) not in allowed:
                faults.append(f"{line.method} {line.address}: {who} got {got} ({answer.status_code}), not {allowed}")
            secrets = {"admin": (), "viewer": (RESTRICTED,)}.get(who, (PRIVATE, RESTRICTED))
            faults += [f"{line.method} {line.address} shows {who} “{word}”" for word in secrets if word in text]
    assert not faults, "\n".join(faults)
