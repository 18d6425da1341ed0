"""A cache of the verdicts of slow checks.

A save runs its slow checks before it takes the write lock. When it checks again inside the lock, the verdicts are here.
"""

import hashlib
import threading
from collections import OrderedDict
from collections.abc import Callable

REMEMBERED = 16_384

_verdicts: OrderedDict[bytes, str] = OrderedDict()
_lock = threading.Lock()


def judged_once(subject: tuple[str, ...], find_fault: Callable[[], str]) -> str:
    """Returns the fault, or "" if there is none. `subject` holds everything that the verdict depends on."""
    key = hashlib.sha256(repr(subject).encode()).digest()
    fault = _verdicts.get(key)
    if fault is None:
        fault = find_fault()
    with _lock:
        _verdicts[key] = fault
        _verdicts.move_to_end(key)
        if len(_verdicts) > REMEMBERED:
            _verdicts.popitem(last=False)
    return fault
