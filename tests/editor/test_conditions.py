KIND = {"key": "kind", "title": "Kind", "type": "enum", "options": ["repair", "refit"]}
PART = {"key": "part", "title": "Part", "type": "text"}
SHOWN = {"when": [{"field": "kind", "is": ["repair", "refit"], "then": {"visible": True}}]}
COUNTRY = {"key": "country", "title": "Country", "type": "enum", "options": ["France", "Spain"]}


def offered(page, key):
    controls = page.html.select(f"#preview select[name='values.{key}'] option, #preview input[name='values.{key}']")
    return [control["value"] for control in controls if control["value"]]


def test_a_condition_is_built_from_menus_and_tried_in_the_preview(design):
    editor = design(KIND, PART)
    editor.open("part")
    editor.press("Add a condition")
    assert editor.press("Next", when__0__field=editor.fields["kind"]["id"]).status == 200
    editor.press("Done")
    assert "Say what Kind must be" in editor.error("when-0")
    page = editor.press("Done", when__0__is="repair", when__0__then=["visible", "required"])
    then = {"visible": True, "required": True}
    assert editor.fields["part"]["when"] == [{"field": "kind", "is": ["repair"], "then": then}]
    assert not page.html.select("#preview [name='values.part']")
    assert editor.press("Try these answers", **{"values.kind": "repair"}).html.select("#preview [name='values.part']")


def test_values_of_a_field_with_no_options_are_typed(design):
    editor = design({"key": "floor", "type": "integer"}, PART)
    editor.open("part")
    editor.press("Add a condition")
    editor.press("Next", when__0__field=editor.fields["floor"]["id"])
    editor.press("Done", when__0__text="0, first")
    assert "“first” is not a number" in editor.error("when-0")
    assert editor.value("when-0-text") == "0, first"
    editor.press("Done", when__0__text="0, 1", when__0__is="")
    assert editor.fields["part"]["when"][0]["is"] == [0, 1, None]


def test_country_region_and_city_are_linked_by_pasting(design):
    editor = design(COUNTRY)
    editor.add("Choice", title="Region", paste="France > Brittany\nfrance > Normandy\nSpain\tGalicia")
    editor.add("Choice", title="City", paste="France\tBrittany\tRennes\nSpain\tGalicia\tVigo")
    editor.change("city", paste="Brittany > Brest")
    assert len(editor.fields["city"]["when"]) == 2
    assert offered(editor.press("Try these answers", **{"values.country": "France"}), "region") == [
        "brittany",
        "normandy",
    ]
    assert offered(editor.press("Try these answers", **{"values.region": "brittany"}), "city") == ["rennes", "brest"]


def test_a_mistyped_line_in_a_pasted_list_is_named_and_kept(design):
    editor = design(COUNTRY)
    editor.add("Choice", title="Region", paste="France > Brittany\nSpian > Galicia")
    assert "“Country” has no option “Spian”" in editor.error("paste")
    assert "Spian > Galicia" in editor.value("paste")


def test_one_condition_is_made_for_each_option(design):
    editor = design(COUNTRY, {"key": "region", "type": "enum", "options": ["Brittany", "Galicia"]})
    editor.open("region")
    editor.press("Add a condition")
    editor.press("Next", when__0__field=editor.fields["country"]["id"])
    editor.press("Make one condition for each option of Country")
    editor.press("Done", when__0__options="Brittany", when__1__options="Galicia")
    when = editor.fields["region"]["when"]
    assert [(each["is"], each["then"]["options"]) for each in when] == [
        (["France"], ["Brittany"]),
        (["Spain"], ["Galicia"]),
    ]


def test_a_long_list_of_conditions_is_folded_into_sentences_and_survives_a_save(design):
    editor = design(COUNTRY | {"options": [f"c{n}" for n in range(15)]})
    editor.add("Choice", title="Region", paste="\n".join(f"c{n} > r{n}" for n in range(15)))
    before = editor.fields["region"]["when"]
    assert "When Country is “c3”, it appears and offers only r3." in editor.open("region").text
    assert editor.press("Edit condition 4").html.select(".picks [name='when-3-options']")
    editor.press("Done", when__3__options=["r3", "r4"])
    before[3]["then"]["options"].append("r4")
    assert editor.fields["region"]["when"] == before


def test_conditions_follow_a_changed_key_and_go_with_what_they_name(design):
    editor = design(KIND, PART | SHOWN)
    editor.change("kind", key="sort")
    editor.open("sort")
    editor.press("Remove the option refit")
    assert editor.fields["part"]["when"] == [{"field": "sort", "is": ["repair"], "then": {"visible": True}}]
    assert "The conditions by which Part depends on it go too." in editor.page.text
    editor.press("Remove field")
    assert "when" not in editor.fields["part"]


def test_a_circle_of_conditions_is_refused(design):
    editor = design(KIND, PART | SHOWN)
    editor.open("kind")
    editor.press("Add a condition")
    editor.press("Next", when__0__field=editor.fields["part"]["id"])
    assert "go round in a circle" in editor.press("Done", when__0__text="pump").text
    assert "when" not in editor.fields["kind"]


def test_an_edit_that_would_break_another_fields_condition_names_that_field(design):
    editor = design(KIND, PART | SHOWN)
    assert "This would upset “Part”." in editor.change("kind", type="integer").text
    assert editor.fields["kind"]["type"] == "enum"
