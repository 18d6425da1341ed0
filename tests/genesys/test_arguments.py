from tests.genesys.documents import refused


def test_divisions_are_filtered_sorted_and_paged(sdk, client_as):
    divisions = sdk.AuthorizationApi(client_as("admin")).get_authorization_divisions
    everything = divisions().entities
    names = sorted((each.name for each in everything), key=str.casefold)

    assert len(everything) > 1
    assert [each.id for each in divisions(name=everything[1].name.upper()).entities] == [everything[1].id]
    assert [each.id for each in divisions(id=[everything[1].id]).entities] == [everything[1].id]
    second = divisions(sort_by="name", page_size=1, page_number=2)
    assert ([each.name for each in second.entities], second.total) == (names[1:2], len(names))
    assert divisions(object_count=True).total == len(names)
    assert refused(divisions, next_page="abc") == (400, "bad.request")


def test_a_text_holds_a_line_break_and_the_form_keeps_it(worktype, add_workitem, api, visitor):
    workitem = add_workitem(worktype, {"note_text": "one\ntwo"})

    page = visitor.client.get(f"/items/{api.get(f'items/{workitem.id}')['number']}/edit").text

    assert workitem.custom_fields["note_text"] == "one\ntwo"
    assert "one\ntwo</textarea>" in page
