import json
import shutil
import subprocess
import threading
from decimal import Decimal

import pytest
from fawrapper.client import FieldawareAPIClient
from fawrapper.exceptions import APIValidationError
from werkzeug.serving import make_server

from tests.tools import missing

ROOT = "/settings/customfields/"
THIRTY_DIGITS = Decimal("12345678901234567890.0123456789")


def test_the_six_types_hold_their_values_exactly(fieldaware, declare):
    right_and_wrong = {
        "Text": ("🔧\n" * 5000, "x" * 10_001),
        "Number": (THIRTY_DIGITS, "many"),
        "CheckBox": (False, "no"),
        "Date": ("2024-02-29", "29/02/2024"),
        "Time": ("14:30:00", "25:00"),
        "Dropdown": ("B", "C"),
    }
    for name in right_and_wrong:
        declare(name, name, **({"options": ["A", "B"], "defaultValue": "A"} if name == "Dropdown" else {}))
    values = {name: right for name, (right, _) in right_and_wrong.items()}
    job = fieldaware.post("/job/", {"customFields": values})["link"]["url"]
    for name, (_, wrong) in right_and_wrong.items():
        assert name in fieldaware.put(job, {"customFields": {name: wrong}}, expect=422)["error"]["message"]
    assert fieldaware.get(job)["customFields"] == values
    as_text = fieldaware.post("/job/", {"customFields": {"Number": str(THIRTY_DIGITS)}})
    assert as_text["customFields"] == {"Number": THIRTY_DIGITS, "Dropdown": "A"}


def test_an_update_merges_and_other_attributes_are_kept(fieldaware, declare):
    declare("one", entity_class="Contact")
    declare("two", entity_class="Contact")
    sent = {"firstName": "Support", "lastName": "lead", "phone": "1", "customFields": {"one": "1", "two": "2"}}
    made = fieldaware.post("/contact/", sent)
    address = made["link"]["url"]
    fieldaware.put(address, {"phone": "2", "customFields": {"two": None}}, expect=204)
    assert fieldaware.get(address) == made | {"name": "Support lead", "phone": "2", "customFields": {"one": "1"}}
    fieldaware.put(address, {"customfields": {"one": "lost"}}, expect=422)
    fieldaware.put(address, {"notes": "x" * 100_000}, expect=413)
    fieldaware.get(address.replace("contact", "job"), expect=404)


def test_entities_are_named_listed_and_paged(fieldaware):
    for body in ({"name": "Boiler"}, {}, {"description": "A leak\nupstairs"}):
        fieldaware.post("/job/", body)

    def names(**query):
        return [each["name"] for each in fieldaware.get("/job/", **query)["items"]]

    assert names() == ["Boiler", "Unnamed job", "A leak upstairs"]
    assert names(sortedBy="-name", pageSize=2, page=1) == ["A leak upstairs"]
    assert (names(name="Boiler"), names(page=5)) == (["Boiler"], [])


def test_spaces_roles_and_restricted_fields_are_respected(fieldaware, fieldaware_as, declare, edit_natively):
    declare("salary")
    job = fieldaware.post("/job/", {"customFields": {"salary": "high"}})["link"]["url"]
    edit_natively(lambda fields: fields[0].update(visible_to=["designer"]))
    member, viewer, outsider = map(fieldaware_as, ("member", "viewer", "outsider"))
    assert "salary" not in str([member.get(address) for address in (ROOT, job, "/job/")])
    member.put(job, {"customFields": {"salary": "low"}}, expect=422)
    member.delete(f"{ROOT}salary", expect=403)
    member.post(ROOT, {"entityClass": "Asset", "name": "Mine", "type": "Text"}, expect=403)
    member.post("/asset/", {}, expect=201)
    viewer.post("/task/", {}, expect=403)

    assert outsider.get(ROOT)["count"] == outsider.get("/job/")["count"] == 0
    outsider.post(ROOT, {"entityClass": "Job", "name": "Theirs", "type": "Text", "key": "salary"})
    outsider.get(job, expect=404)
    assert fieldaware.get(f"{ROOT}salary")["name"] == "Salary"


def test_the_browser_and_the_api_see_each_others_work(fieldaware, visitor, declare):
    declare("note", defaultValue="From the default")
    form = visitor.get("/worktypes/job/new")
    control = next(each for each in form.html.select("textarea") if "From the default" in each.text)
    assert (
        "From the browser" in visitor.submit(form, "Save", {"name": "Boiler", control["name"]: "From the browser"}).text
    )
    (job,) = fieldaware.get("/job/")["items"]
    assert job["customFields"] == {"note": "From the browser"}
    fieldaware.put(job["link"]["url"], {"customFields": {"note": "From the API"}})
    assert "From the API" in visitor.get("/items/1").text


@pytest.fixture
def https_host(app, tmp_path, monkeypatch):
    """The app on loopback with a certificate of its own, since fawrapper speaks only HTTPS."""
    if not shutil.which("openssl"):
        missing("openssl", "apt-get install openssl")
    certificate, key = str(tmp_path / "certificate.pem"), str(tmp_path / "key.pem")
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=127.0.0.1"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run([*command.split(), *names], check=True, capture_output=True)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", certificate)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = make_server("127.0.0.1", 0, app, threaded=True, ssl_context=(certificate, key))
    thread = threading.Thread(target=server.serve_forever, args=[0.02])
    thread.start()
    yield f"127.0.0.1:{server.server_port}"
    server.shutdown()
    thread.join()


def test_fawrapper_declares_a_field_and_lists_and_updates_jobs(https_host, fieldaware):
    client = FieldawareAPIClient(api_key=fieldaware.token, host=https_host)
    client.raw_request.post(ROOT, {"entityClass": "Job", "key": "seen", "name": "Seen", "type": "CheckBox"})
    client.raw_request.put(f"{ROOT}seen", json.dumps({"defaultValue": False}))
    client.raw_request.post("/job/", {"description": "A leak"})
    (job,) = client.jobs.list()
    assert (job.description, job.state, job.custom_fields) == ("A leak", "Open", {"seen": False})
    job.post({"customFields": {"seen": True}})
    assert client.jobs.get(job.uuid).custom_fields == {"seen": True}
    with pytest.raises(APIValidationError):
        job.post({"customFields": {"seen": "perhaps"}})
