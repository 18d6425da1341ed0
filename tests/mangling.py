"""Bodies that are wrong in one place each, made from one that is right."""

import random
from copy import deepcopy
from decimal import Decimal

from webapp import exactjson

NOT_OBJECTS = (b"", b"{", b"[]", b'"text"', b"7", b"\xff\xfe", b'{"name": "\\u0000"}', b"[" * 5000, b'{"a": NaN}')
JUNK = (
    *(None, True, False, 0, -1, 2**63, 10**40, Decimal("1.5"), Decimal("1e999"), Decimal("-1e999999")),
    *("", " ", "x", "a.b\n", "é" * 300, "00000000-0000-4000-8000-000000000000", "2025-13-45T00:00:00"),
    *([], [None], [[]], ["x", "x"], [{}], [1], {}, {"": None}, {"id": 1}, {"name": {}}),
)


def mangled(body, how_many, seed=1):
    """As bytes. Every place is left out once; junk goes to places picked by the seed."""
    chance, places = random.Random(seed), list(_places(body))
    changes = [(place, ...) for place in places]
    changes += [(chance.choice(places), chance.choice(JUNK)) for _ in range(how_many)]
    for (*way, last), junk in changes:
        parent = changed = deepcopy(body)
        for step in way:
            parent = parent[step]
        if junk is ...:
            del parent[last]
        else:
            parent[last] = junk
        yield exactjson.dumps(changed).encode()


def refusals(client, method, address, headers, body, how_many=25):
    """The responses that refuse a mangled body. Some changes leave a valid one; what is no object never is."""

    def send(data):
        return client.open(address, method=method, headers=headers, data=data, content_type="application/json")

    refused = [send(data) for data in NOT_OBJECTS]
    assert [each.status_code for each in refused] == [400] * len(refused)
    refused += [each for each in map(send, mangled(body, how_many)) if each.status_code >= 300]
    assert len(refused) > len(NOT_OBJECTS)
    assert all(400 <= each.status_code < 500 for each in refused)
    return refused


def _places(node, way=()):
    inner = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for step, value in inner:
        yield (*way, step)
        yield from _places(value, (*way, step))
