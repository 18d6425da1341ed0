"""What a team does not use stays folded away, and comes out once it is in use."""

PLACE = {"key": "place", "title": "Place", "type": "text"}


def in_sight(page, within):
    """The words of the links and buttons that no closed menu or fold hides."""
    controls = page.html.select_one(within).select("a, button")
    shown = (each for each in controls if all(fold.has_attr("open") for fold in each.find_parents("details")))
    return [each.get_text().strip() for each in shown]


def test_dashboards_come_out_with_the_first_view_and_other_places_while_they_are_open(visitor, api, make_worktype):
    worktype = make_worktype(PLACE)
    assert not {"Dashboards", "Trash"} & set(in_sight(visitor.get("/"), ".sidebar-links"))
    assert "Dashboards" in in_sight(visitor.get("/dashboards"), ".sidebar-links")
    api.post("views", {"worktype": worktype.id, "name": "Mine"})
    assert in_sight(visitor.get("/"), ".sidebar-links").count("Dashboards") == 1


def test_the_rarer_types_come_out_once_the_schema_has_one(visitor, make_worktype):
    plain = make_worktype(PLACE, name="Repair")
    signed = make_worktype({"key": "signed", "title": "Signed", "type": "signature"}, name="Delivery")
    assert len(in_sight(visitor.get(f"/schemas/{plain.schema.number}"), "#palette")) == 8
    assert "Table" in in_sight(visitor.get(f"/schemas/{signed.schema.number}"), "#palette")


def test_sort_and_group_come_out_while_they_are_in_use(visitor, make_worktype):
    make_worktype(PLACE, name="Repair")
    assert not {"Sort", "Group"} & set(in_sight(visitor.get("/worktypes/repair"), ".toolbar"))
    arranged = visitor.get("/worktypes/repair?sort=name&group=status")
    assert {"Sort", "Grouped by Status"} <= set(in_sight(arranged, ".toolbar"))


def test_an_upgrade_asks_about_automations_only_once_one_is_on(visitor, api, make_worktype):
    worktype = make_worktype(PLACE)
    api.post("items", {"worktype": worktype.id, "name": "Leak"})
    editor = f"/schemas/{worktype.schema.number}"
    visitor.submit(visitor.get(f"{editor}?field=place"), "Done", {"required": "y"})
    review = visitor.get(f"{editor}/review")
    assert in_sight(review, "#publish") == ["Publish and upgrade", "Back to the editor"]
    assert not review.html.select("[name=automate]")
    rule = {"name": "Greet", "on": {"event": "changed"}, "then": [{"comment": "Seen"}], "enabled": True}
    api.post("automations", rule | {"worktype": worktype.id})
    assert visitor.get(f"{editor}/review").html.select("[name=automate]")
