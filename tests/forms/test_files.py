import tracemalloc
from io import BytesIO

import pytest

from tests.forms.reading import NEW, PNG, errors
from webapp.services.lists import search
from webapp.services.work import files, items
from webapp.services.work.writer import ItemInput
from webapp.settings import MEGABYTE
from webapp.store.models.files import FileChunkRow, FileRow


@pytest.fixture
def worktype(make_worktype):
    return make_worktype({"key": "files", "type": "attachment"}, {"key": "cost", "type": "number"}, policy="live")


def chosen(*named):
    return {"values.files.upload": [(BytesIO(content), name) for name, content in named]}


def upload(api, name="notes.txt", content=b"notes", **options):
    return api.call("POST", "files", data={"file": (BytesIO(content), name)}, **options)


def download(api, file):
    return api.client.get(
        f"/api/v1/files/{file['id']}", headers={"Authorization": f"Bearer {api.token}"}, buffered=True
    )


def test_a_failed_form_keeps_what_was_uploaded(visitor, worktype, stored):
    sent = chosen(("photo.png", PNG), ("scans/Übersicht.pdf", b"%PDF"))
    page = visitor.submit(visitor.get(NEW), "Save", {"name": "Pump", "values.cost": "much"} | sent)
    assert errors(page).keys() == {"values.cost"}
    page = visitor.submit(page, "Save", {"values.cost": "1"})
    assert [(each["name"], each["type"]) for each in stored()["files"]] == [
        ("photo.png", "image/png"),
        ("Übersicht.pdf", "application/pdf"),
    ]
    (preview,) = page.html.select(".file img")
    assert visitor.client.get(preview.parent["href"], buffered=True).data == PNG
    visitor.submit(visitor.get("/items/1/edit"), "Save", {"values.files.kept": stored()["files"][1]["id"]})
    assert [each["name"] for each in stored()["files"]] == ["Übersicht.pdf"]


def test_a_double_click_with_a_file_makes_one_item(visitor, worktype, admin):
    form = visitor.get(NEW)
    for _ in range(2):
        visitor.submit(form, "Save", {"name": "Pump"} | chosen(("a.txt", b"a")))
    assert (search.count_items(admin, search.Search()), FileRow.select().count()) == (1, 1)


@pytest.mark.settings(max_attachment_mb=1)
def test_the_size_limit_is_stated_and_held(visitor, api, worktype):
    form = visitor.get(NEW)
    assert "Up to 1 MB each" in form.text
    page = visitor.submit(form, "Save", {"name": "Pump"} | chosen(("big", b"x" * (MEGABYTE + 1)), ("small", b"x")))
    assert errors(page) == {"values.files": "“big” is larger than 1 MB. Choose a smaller file."}
    assert "small" in page.html.select_one(".file").text
    upload(api, content=b"x" * (MEGABYTE + 1), expect=413)
    assert len(download(api, upload(api, content=b"x" * MEGABYTE)).data) == MEGABYTE


@pytest.mark.parametrize("name", ["page.html", "drawing.svg", "fake.png", 'a"b; c.txt'])
def test_a_download_never_runs_as_a_page(visitor, admin, name):
    file = files.upload(admin, name, BytesIO(b"<script>alert(1)</script>"))
    headers = visitor.client.get(f"/files/{file.id}", buffered=True).headers
    assert headers["Content-Type"] == "application/octet-stream"
    assert headers["Content-Disposition"].startswith("attachment;")
    assert "sandbox" in headers["Content-Security-Policy"]


def test_only_those_who_may_see_the_field_get_its_files(api_as, worktype, republish, admin):
    member, viewer, outsider = map(api_as, ("member", "viewer", "outsider"))
    upload(viewer, expect=403)
    file = upload(member, expect=201)
    assert [download(who, file).status_code for who in (member, viewer)] == [200, 404]
    new = {"worktype": worktype.id, "name": "Pump", "values": {"files": [file]}}
    api_as("designer").post("items", new, expect=422)
    member.post("items", new)
    assert [download(who, file).status_code for who in (viewer, outsider)] == [200, 404]
    republish(worktype, lambda fields: fields["files"].update(visible_to=["designer"]))
    assert [download(who, file).status_code for who in (member, viewer, api_as("designer"))] == [404, 404, 200]


def test_the_sweep_takes_only_old_files_that_nothing_holds(worktype, make_item, admin, republish):
    names = ("unused", "held", "replaced", "trashed")
    ids = {name: files.upload(admin, name, BytesIO(b"x")).id for name in names}
    make_item(worktype, {"files": [ids["replaced"]]})
    items.update_item(admin, 1, ItemInput(values={"files": [ids["held"]]}))
    items.trash_item(admin, make_item(worktype, {"files": [ids["trashed"]]}).number)
    FileRow.update(created_at="2020-01-01T00:00:00.000Z").execute()
    files.upload(admin, "fresh", BytesIO(b"x"))
    assert files.sweep() == 1
    assert {row.name for row in FileRow.select()} == {"held", "replaced", "trashed", "fresh"}
    republish(worktype, lambda fields: fields.pop("files"))
    assert FileChunkRow.select().count() == 1


def test_a_file_is_never_whole_in_memory(admin, tmp_path):
    (path := tmp_path / "large").write_bytes(b"x" * 12 * MEGABYTE)
    tracemalloc.start()
    with path.open("rb") as stream:
        size = sum(map(len, files.upload(admin, "large", stream, "once").content()))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert size == 12 * MEGABYTE
    assert peak < size / 3


def test_a_file_is_uploaded_in_a_part_of_any_name_or_as_the_whole_body(api):
    in_part = api.post("files", data={"upload": (BytesIO(b"a=1"), "notes.txt")})
    whole = api.post("files?name=notes.txt", data=b"a=1", content_type="application/x-www-form-urlencoded")
    assert [(each["name"], each["size"]) for each in (in_part, whole)] == [("notes.txt", 3)] * 2


@pytest.mark.settings(max_attachment_mb=1, max_body_mb=1)
def test_without_javascript_a_post_past_every_limit_still_brings_the_form_back(visitor, worktype, stored):
    sent = chosen(("small", b"x"), ("Übergroß.mov", b"x" * 9 * MEGABYTE), ("after", b"y"))
    page = visitor.submit(visitor.get(NEW), "Save", sent | {"name": "Pümp", "values.cost": "7"})
    assert errors(page)["values.files"].startswith("“Übergroß.mov” is larger than 1 MB")
    assert "Pümp" in visitor.submit(page, "Save").text
    assert ([(each["name"], each["size"]) for each in stored()["files"]], stored()["cost"]) == (
        [("small", 1), ("after", 1)],
        7,
    )
