"""Fields side by side, long choices, checklists, signatures, thumbnails, duplicates and the printed sheet."""

import struct
import zlib
from io import BytesIO

import pytest
from PIL import Image

from tests.editor.designer import Designer
from tests.forms.reading import NEW, PNG, choice, errors, posted
from webapp.services.work import files, items

STEPS = choice("steps", "drain", "flush", "refill", type="multienum", display="checklist")
SIGNED = {"name": "Ann Lee / Acme", "drawing": "M10 80L40 20L70 80"}


def photo(size=(1600, 900), turned=False):
    image, exif, content = Image.new("RGB", size, "teal"), Image.Exif(), BytesIO()
    exif[0x0112] = 6 if turned else 1
    image.save(content, "JPEG", exif=exif)
    return content


def test_layout_is_part_of_the_schema_and_no_change_to_it_breaks_items(api, make_worktype, visitor):
    worktype = make_worktype({"key": "city", "type": "text"}, choice("steps", "drain", type="multienum"))
    url = f"schemas/{worktype.schema.id}"
    document = api.get(url)
    city, steps = document["fields"]
    changed = [city | {"half_width": True, "printed": False}, steps | {"display": "checklist"}]
    saved = api.put(url, document | {"fields": changed})
    assert (saved["version"], saved["fields"]) == (1, changed)
    assert [each["data-control"] for each in visitor.get(NEW).html.select(".half")] == ["values.city"]
    for wrong in ({"display": "checklist"}, {"type": "longtext", "half_width": True}, {"display": "wheel"}):
        api.put(url, saved | {"fields": [city | wrong, steps]}, expect=422)


def test_a_long_choice_is_found_by_its_title(make_worktype, visitor, stored):
    make_worktype(choice("room", *(f"room {n}" for n in range(40))))
    page = visitor.get(NEW)
    assert len(page.html.select("datalist option")) == 40
    assert "not one of the options" in errors(visitor.submit(page, "Save", {"values.room": "Attic"}))["values.room"]
    visitor.submit(page, "Save", {"name": "Lamp", "values.room": "Room 27"})
    visitor.submit(visitor.get("/items/1/edit"), "Save", {"name": "Lamps"})
    assert stored() == {"room": "room 27"}


def test_a_checklist_shows_the_steps_that_are_not_done(make_worktype, make_item, visitor):
    worktype = make_worktype(STEPS)
    make_item(worktype, {"steps": ["flush"]})
    make_item(worktype)
    done = [each.get("class") == ["done"] for each in visitor.get("/items/1").html.select(".checklist li")]
    assert done == [False, True, False]
    assert "Drain Flush Refill 0 of 3 done" in visitor.get("/items/2").text
    assert "1 of 3 done" in visitor.get("/worktypes/work_order").text


def test_a_signature_is_drawn_or_typed_and_holds_nothing_else(make_worktype, make_item, visitor, stored, api):
    item = make_item(make_worktype({"key": "signed", "type": "signature", "required": True}), {"signed": SIGNED})
    assert visitor.get("/items/1").html.select_one(".signature path")["d"] == SIGNED["drawing"]
    page = visitor.get("/items/1/edit")
    assert "Nothing was changed" in visitor.submit(page, "Save").text
    assert "required" in errors(visitor.submit(page, "Save", {"values.signed": ["", " "]}))["values.signed"]
    visitor.submit(page, "Save", {"values.signed.erase": "y"})
    assert stored() == {"signed": {"name": SIGNED["name"]}}
    for wrong in ({"drawing": '"/><script>'}, {"drawing": "M1 1" * 6000}, {"name": "a\nb"}, {}, "Ann"):
        api.patch(f"items/{item.id}", {"values": {"signed": wrong}}, expect=422)


def test_a_thumbnail_is_small_upright_and_for_those_who_see_the_photo(admin, visitor, visit_as):
    url = f"/files/{files.upload(admin, 'pump.jpg', photo(turned=True)).id}/thumbnail"
    answer = visitor.client.get(url)
    small = Image.open(BytesIO(answer.data))
    assert (small.size, dict(small.getexif())) == ((135, 240), {})
    assert visitor.client.get(url, headers={"If-None-Match": answer.headers["ETag"]}).status_code == 304
    assert visit_as("member").get(url).status == 404


def _claiming(width, height):
    header = b"IHDR" + struct.pack(">II", width, height) + PNG[24:29]
    return PNG[:12] + header + struct.pack(">I", zlib.crc32(header)) + PNG[33:]


@pytest.mark.parametrize(
    "content",
    [_claiming(5000, 5000), _claiming(60_000, 60_000), photo().getvalue()[:900], b"GIF89a", b"plain"],
    ids=["past the limit", "huge", "cut short", "only a header", "no image"],
)
def test_an_image_that_cannot_be_decoded_gets_a_stand_in(admin, visitor, content):
    answer = visitor.client.get(f"/files/{files.upload(admin, 'odd.png', BytesIO(content)).id}/thumbnail")
    assert "no-preview" in answer.location


def test_a_duplicate_starts_as_the_original_but_for_what_is_its_own(make_worktype, make_item, visitor, stored):
    worktype = make_worktype(
        {"key": "serial", "type": "text", "unique": True},
        {"key": "signed", "type": "signature"},
        {"key": "site", "type": "text", "default": "Leeds"},
        {"key": "labels", "type": "tag"},
        {"key": "stay", "type": "daterange"},
        STEPS,
    )
    stay = {"start": "2025-02-01T09:00:00.000Z", "end": "2025-02-03T17:00:00.000Z"}
    copied = {"labels": ["a, b", "c"], "steps": ["drain"], "stay": stay}
    make_item(worktype, copied | {"serial": "P-1", "signed": SIGNED, "site": None}, status="Closed", priority=2)
    form = visitor.click(visitor.get("/items/1"), "Duplicate")
    assert "These were not copied: serial and signed." in form.text
    assert posted(form)["priority"] == ["2"]
    page = visitor.submit(form, "Save")
    assert (page.url, stored(2)) == ("/items/2", copied)
    assert "Status Open" in page.text


def test_the_sheet_holds_nothing_internal(make_worktype, make_item, visitor, admin):
    worktype = make_worktype(
        {"key": "work", "type": "text"},
        {"key": "margin", "type": "integer", "visible_to": ["designer"]},
        {"key": "gossip", "type": "text", "printed": False},
        {"key": "photos", "type": "attachment"},
        {"key": "signed", "type": "signature"},
    )
    photos = [files.upload(admin, "pump.jpg", photo()).id]
    make_item(worktype, {"work": "New seal", "margin": 4711, "gossip": "Pays late", "photos": photos, "signed": SIGNED})
    visitor.submit(visitor.get("/items/1"), "Add comment", {"text": "Between us"})
    sheet = visitor.click(visitor.get("/items/1"), "Print")
    assert all(words in sheet.text for words in ("Status Open", "New seal", "Ann Lee"))
    assert not any(words in sheet.source for words in ("4711", "Pays late", "Between us"))
    assert Image.open(BytesIO(visitor.client.get(sheet.html.select_one("main img")["src"]).data)).width == 1200


def test_a_designer_sets_the_layout_in_the_editor(visitor, make_worktype, api):
    worktype = make_worktype({"key": "city", "type": "text"}, STEPS | {"display": "menu", "section": "Work"})
    designer = Designer(visitor, api, api.get(f"schemas/{worktype.schema.id}"))
    designer.url = f"/schemas/{worktype.schema.number}"
    designer.change("city", half_width="y", unprinted="y")
    designer.change("steps", display="checklist")
    visitor.submit(visitor.get(f"/schemas/{worktype.schema.number}/settings"), "Save", {"in_steps": "y"})
    review = visitor.get(f"/schemas/{worktype.schema.number}/review")
    assert all(words in review.text for words in ("A section at a time", "Half", "A checklist"))
    visitor.submit(review, "Publish")
    published = api.get(f"schemas/{worktype.schema.id}")
    city, steps = published["fields"]
    assert (published["in_steps"], city["half_width"], city["printed"], steps["display"]) == (
        True,
        True,
        False,
        "checklist",
    )
    assert "Step 1 of 3" in visitor.get(NEW).text


def test_a_signature_goes_out_to_a_file_and_comes_back(make_worktype, make_item, cli, stored, tmp_path, admin):
    make_item(make_worktype({"key": "signed", "type": "signature"}), {"signed": SIGNED})
    for ending in ("csv", "xlsx"):
        path = tmp_path / f"items.{ending}"
        assert cli("export", "--worktype", "Work order", "--output", path).exit_code == 0
        assert cli("import", path, "--worktype", "Work order").exit_code == 0
        assert (stored(), items.get_item(admin, 1).revision) == ({"signed": SIGNED}, 1)
    assert "M10 80L40 20L70 80/Ann Lee / Acme" in (tmp_path / "items.csv").read_text()
