import json
import shutil
import subprocess
from pathlib import Path

from tests.tools import octane_node_path


def test_the_vendors_sdk_reads_the_rules_and_meets_them(api, defect, live_url):
    environment = {"NODE_PATH": str(octane_node_path()), "SERVER": live_url}
    environment |= {"EMAIL": "admin@example.com", "TOKEN": api.token}
    command = [shutil.which("node"), Path(__file__).with_name("sdk.js")]

    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60, check=False)

    assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout.splitlines()[-1]) == {
        "required": ["name", "phase", "workbin", "count"],
        "nodes": ["Low", "High"],
        "got": [3, "<p><strong>Wet</strong></p>\n"],
        "found": ["Drip"],
        "refused": [[400, code] for code in ("final", "readonly", "unique", "required", "max", "unsupported")],
        "entities": ["defect"],
        "final": ["origin"],
    }
