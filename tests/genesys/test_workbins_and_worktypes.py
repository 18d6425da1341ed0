from tests.genesys.documents import NOBODY, refusal, refused, where


def test_a_workbin_is_changed_with_versions_and_history(tasks, workbin, admin):
    changed = tasks.patch_taskmanagement_workbin(workbin.id, {"name": "Front desk", "description": "Walk-ins"})
    assert tasks.patch_taskmanagement_workbin(workbin.id, {"name": "Front desk"}) == changed
    assert tasks.get_taskmanagement_workbin(workbin.id) == changed
    assert changed.modified_by.id == admin.id

    page = tasks.get_taskmanagement_workbin_versions(workbin.id, page_size=1)
    last = tasks.get_taskmanagement_workbin_versions(workbin.id, page_size=1, after=page.after)
    assert [(each.version, each.name) for each in page.entities + last.entities] == [(2, "Front desk"), (1, "Intake")]
    assert last.after is None
    assert tasks.get_taskmanagement_workbin_version(workbin.id, 1).description is None
    delta = tasks.get_taskmanagement_workbin_history(workbin.id, sort_order="ascending").entities[1].delta
    assert (delta.name.old_value, delta.name.new_value) == ("Intake", "Front desk")

    tasks.delete_taskmanagement_workbin(workbin.id)
    assert refused(tasks.get_taskmanagement_workbin, workbin.id) == (404, "not.found.error")


def test_bad_attributes_get_their_documented_codes(tasks, workbin, add_worktype):
    create = tasks.post_taskmanagement_workbins
    assert refused(create, {"name": "Intake"}) == (409, "pre.check.name.in.use")
    assert workbin.division.id in refusal(create, {"name": "Other", "divisionId": NOBODY})["message"]
    assert refused(tasks.post_taskmanagement_worktypes, {"name": "Claim"})[1] == "workitem.default.workbin.required"
    for attributes, code in [
        ({"name": "ab"}, "string.value.too.short"),
        ({"description": "x" * 513}, "string.value.too.long"),
        ({"serviceLevelTarget": 0}, "int.value.too.low"),
        ({"defaultPriority": 25_000_001}, "int.value.too.high"),
        ({"assignmentEnabled": "yes"}, "wrong.attribute.type"),
        ({"schemaId": "nope"}, "invalid.uuid"),
    ]:
        assert refused(add_worktype, **attributes) == (400, f"invalid.input.{code}")


def test_what_is_in_use_is_not_deleted(tasks, workbin, add_worktype, add_workitem):
    worktype, other = add_worktype(), tasks.post_taskmanagement_workbins({"name": "Other"})
    workitem = add_workitem(worktype, workbinId=other.id)
    assert refused(tasks.delete_taskmanagement_workbin, workbin.id) == (409, "pre.check.entity.used")
    assert refused(tasks.delete_taskmanagement_workbin, other.id) == (409, "pre.check.delete.failed")
    assert refused(tasks.delete_taskmanagement_worktype, worktype.id) == (409, "pre.check.worktype.being.used")
    tasks.delete_taskmanagement_workitem(workitem.id)
    assert refused(tasks.get_taskmanagement_workitem, workitem.id) == (404, "not.found.error")
    tasks.delete_taskmanagement_worktype(worktype.id)
    assert refused(tasks.get_taskmanagement_worktype, worktype.id) == (404, "not.found.error")


def test_a_worktype_keeps_its_settings_with_versions_and_history(sdk, tasks, workbin, schema):
    body = sdk.WorktypeCreate()
    body.name, body.default_workbin_id, body.division_id = "Claim", workbin.id, workbin.division.id
    body.schema_id, body.assignment_enabled, body.default_queue_id = schema.id, True, NOBODY
    made = tasks.post_taskmanagement_worktypes(body)
    assert [(each.name, each.category) for each in made.statuses] == [("Open", "Open"), ("Closed", "Closed")]
    assert (made.default_status.id, made.default_queue.id, made.assignment_enabled) == (
        made.statuses[0].id,
        NOBODY,
        True,
    )
    assert made.schema.name is None
    assert tasks.get_taskmanagement_worktype(made.id, expands=["schema"]).schema.name == "Claims"

    for change in ({"defaultQueueId": None, "schemaVersion": 1}, {"serviceLevelTarget": 100}, {"name": "Claims"}):
        changed = tasks.patch_taskmanagement_worktype(made.id, change)
    assert (changed.default_queue, changed.schema.version, changed.assignment_enabled) == (None, 1, True)
    assert [each.version for each in tasks.get_taskmanagement_worktype_versions(made.id).entities] == [3, 2, 1]
    assert tasks.get_taskmanagement_worktype_version(made.id, 1).default_queue.id == NOBODY
    (change,) = tasks.get_taskmanagement_worktype_history(made.id, fields=["schemaVersion"]).entities
    assert (change.version, change.delta.schema_version.new_value) == (2, "1")
    assert change.delta.default_queue_id.old_value == NOBODY


def test_workbins_and_worktypes_are_queried(tasks, schema, add_worktype):
    for name, priority in (("Gamma", 10), ("alpha", 9), ("Beta", -1)):
        tasks.post_taskmanagement_workbins({"name": name})
        add_worktype(name, defaultPriority=priority, schemaId=schema.id)
    by_name = {"sort": {"name": "name", "ascending": True}, "pageSize": 2}
    first = tasks.post_taskmanagement_workbins_query(by_name | {"after": ""})
    tasks.delete_taskmanagement_workbin(first.entities[0].id)
    rest = tasks.post_taskmanagement_workbins_query(by_name | {"after": first.after})
    assert [each.name for each in first.entities + rest.entities] == ["alpha", "Beta", "Gamma", "Intake"]
    assert rest.after is None

    query = tasks.post_taskmanagement_worktypes_query
    filters = [where("defaultPriority", "BETWEEN", "9", "10"), where("schemaId", "EQ", schema.id)]
    found = query({"filters": filters, "expands": "schema", "attributes": ["name", "schema"]}).entities
    assert [(each.name, each.schema.name, each.statuses) for each in found] == [
        ("Gamma", "Claims", None),
        ("alpha", "Claims", None),
    ]
    counted = query({"filters": [where("name", "CONTAINS", "ET")], "select": "Count"})
    assert (counted.count, counted.entities) == (1, None)
    assert refused(query, {"filters": [where("nome", "EQ", "x")]}) == (400, "invalid.query")
    assert refused(query, {"after": "???"}) == (400, "invalid.input.invalid.base64.string")


def test_statuses_are_managed_and_their_transitions_enforced(tasks, add_worktype, add_workitem):
    worktype = add_worktype(disableDefaultStatusCreation=True)

    def add(name, category, **attributes):
        return tasks.post_taskmanagement_worktype_statuses(
            worktype.id, {"name": name, "category": category, **attributes}
        )

    assert refused(add_workitem, worktype) == (400, "invalid.input.missing.mandatory.status")
    done, busy = add("Done", "Closed"), add("Busy", "InProgress")
    new = add("New", "Open", destinationStatusIds=[busy.id])
    tasks.patch_taskmanagement_worktype(worktype.id, {"defaultStatusId": new.id})
    assert tasks.get_taskmanagement_worktype_statuses(worktype.id).total == 3
    anywhere = tasks.get_taskmanagement_worktype_status(worktype.id, busy.id).destination_statuses
    assert [each.id for each in anywhere] == [done.id, new.id]

    workitem, move = add_workitem(worktype), tasks.patch_taskmanagement_workitem
    assert refused(move, workitem.id, {"statusId": done.id}) == (400, "invalid.input.invalid.status.transition")
    assert refused(move, workitem.id, {"statusId": NOBODY}) == (400, "invalid.input.undefined.status")
    assert move(workitem.id, {"statusId": busy.id}).status_category == "InProgress"

    assert refused(add, "new", "Open")[1] == "invalid.input.duplicate.status.name"
    assert refused(add, "Lost", "Open", destinationStatusIds=[NOBODY])[1] == "invalid.input.destination.does.not.exist"
    assert (
        refused(add, "Timed", "Open", defaultDestinationStatusId=done.id)[1] == "invalid.input.missing.transition.delay"
    )
    timing = {"defaultDestinationStatusId": done.id, "statusTransitionDelaySeconds": 60}
    assert (
        tasks.patch_taskmanagement_worktype_status(worktype.id, busy.id, timing).default_destination_status.id
        == done.id
    )

    delete = tasks.delete_taskmanagement_worktype_status
    assert refused(delete, worktype.id, new.id) == (409, "pre.check.status.is.default.status")
    assert refused(delete, worktype.id, busy.id) == (409, "pre.check.status.is.destination")
    delete(worktype.id, spare := add("Spare", "Waiting").id)
    assert refused(tasks.get_taskmanagement_worktype_status, worktype.id, spare) == (404, "not.found.error")
