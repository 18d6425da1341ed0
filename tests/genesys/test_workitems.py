from datetime import timedelta

from tests.genesys.documents import NOBODY, refused
from tests.servers import eventually


def test_a_workitem_keeps_what_it_is_given_and_takes_its_worktypes_defaults(tasks, add_worktype, add_workitem, admin):
    worktype = add_worktype(defaultPriority=7, defaultDueDurationSeconds=3600, defaultSkillIds=[NOBODY])
    made = add_workitem(worktype, assigneeId=admin.id, queueId=NOBODY, scoredAgents=[{"id": admin.id, "score": 90}])
    assert tasks.get_taskmanagement_workitem(made.id) == made
    assert (made.priority, made.skills[0].id, made.queue.id, made.scored_agents[0].score) == (7, NOBODY, NOBODY, 90)
    assert round((made.date_due - made.date_created) / timedelta(hours=1)) == 1
    assert add_workitem(worktype, priority=0).priority == 0

    named = tasks.get_taskmanagement_workitem(made.id, expands=["type", "workbin", "status", "assignee"])
    assert made.type.name is None
    assert [each.name for each in (named.type, named.workbin, named.status, named.assignee)] == [
        *("Claim", "Intake", "Open", admin.name)
    ]


def test_every_change_is_a_version_with_its_delta(tasks, tasks_as, cast, worktype, add_workitem):
    made = add_workitem(worktype, {"amount_integer": 1}, externalTag="first")
    patch = tasks_as("member").patch_taskmanagement_workitem
    patch(made.id, {"externalTag": "second", "customFields": {"amount_integer": 2}})
    patch(made.id, {"externalTag": "second", "autoStatusTransition": True})
    closed = patch(made.id, {"statusId": worktype.statuses[1].id, "name": "Settled"})
    assert closed.date_closed == closed.date_status_changed == closed.date_modified

    versions = tasks.get_taskmanagement_workitem_versions(made.id, sort_order="ascending").entities
    assert [
        (v.version, v.name, v.external_tag, v.custom_fields["amount_integer"], v.date_closed) for v in versions
    ] == [
        (1, "A claim", "first", 1, None),
        (2, "A claim", "second", 2, None),
        (3, "Settled", "second", 2, closed.date_closed),
    ]
    assert tasks.get_taskmanagement_workitem_version(made.id, 2) == versions[1]
    third, second, _ = tasks.get_taskmanagement_workitem_history(made.id).entities
    assert second.modified_by.id == cast["member"].id
    assert second.delta.custom_fields.to_dict() == {
        "old_value": {"amount_integer": 1},
        "new_value": {"amount_integer": 2},
    }
    assert (third.delta.status_category.new_value, third.delta.custom_fields) == ("Closed", None)


def test_a_terminated_workitem_is_closed_and_final_until_reopened_elsewhere(tasks, api, worktype, add_workitem):
    workitem, (opened, closed) = add_workitem(worktype), worktype.statuses
    terminate = tasks.post_taskmanagement_workitem_terminate
    assert refused(terminate, workitem.id, body={"statusId": opened.id})[1].startswith(
        "pre.check.status.must.be.closed"
    )
    ended = terminate(workitem.id)
    assert (ended.assignment_state, ended.status.id) == ("Terminated", closed.id)
    assert refused(terminate, workitem.id) == (409, "pre.check.cannot.terminate.terminated.workitem")
    patch = tasks.patch_taskmanagement_workitem
    assert refused(patch, workitem.id, {"name": "Later"}) == (409, "pre.check.cannot.update.terminated.workitem")

    api.patch(f"items/{workitem.id}", {"status": opened.id})
    assert patch(workitem.id, {"statusId": closed.id}).assignment_state == "Idle"
    assert patch(workitem.id, {"statusId": opened.id}).date_closed is None
    tasks.patch_taskmanagement_worktype_status(worktype.id, closed.id, {"autoTerminateWorkitem": True})
    assert patch(workitem.id, {"statusId": closed.id}).assignment_state == "Terminated"


def test_bulk_jobs_wait_to_be_queued_and_report_each_entity(tasks, tasks_as, visitor, worktype):
    entities = [{"name": f"Claim {n}", "typeId": worktype.id, "customFields": {"amount_integer": n}} for n in range(12)]
    adding = tasks.post_taskmanagement_workitems_bulk_add_jobs({"entities": entities})
    assert (adding.state, adding.action, adding.total_count) == ("Idle", "AddWorkitems", 12)
    assert tasks.post_taskmanagement_workitems_query({"select": "Count"}).count == 0
    for _ in range(2):
        tasks.patch_taskmanagement_workitems_bulk_add_job(adding.id, {"state": "Queued"})
    eventually(lambda: tasks.get_taskmanagement_workitems_bulk_add_job(adding.id).state == "Succeeded")
    added = tasks.get_taskmanagement_workitems_bulk_add_job_results(adding.id)
    assert (added.error_indexes, added.results[0].error.code) == ([0], "schema.error.invalid.instance")
    assert tasks.post_taskmanagement_workitems_query({"select": "Count"}).count == 11

    assert "Added 11 items. 1 item failed." in visitor.click(visitor.get("/jobs"), "Add 12 items").text

    made = added.results[11].entity
    ending = tasks.post_taskmanagement_workitems_bulk_terminate_jobs({"entities": [{"id": made.id}, {"id": NOBODY}]})
    tasks.patch_taskmanagement_workitems_bulk_terminate_job(ending.id, {"state": "Queued"})
    eventually(lambda: tasks.get_taskmanagement_workitems_bulk_terminate_job(ending.id).state == "Succeeded")
    assert tasks.get_taskmanagement_workitems_bulk_terminate_job_results(ending.id).error_indexes == [1]
    assert tasks.get_taskmanagement_workitem(made.id).assignment_state == "Terminated"

    mine = tasks.get_taskmanagement_workitems_bulk_jobs_users_me
    assert [(each.successful_count, each.failed_count) for each in mine().entities] == [(1, 1), (11, 1)]
    assert [each.id for each in mine(action="AddWorkitems").entities] == [adding.id]
    assert refused(tasks_as("member").get_taskmanagement_workitems_bulk_add_job, adding.id)[0] == 404
    tasks.delete_taskmanagement_workitems_bulk_add_job(adding.id)
    tasks.delete_taskmanagement_workitems_bulk_terminate_job(ending.id)
    assert mine().entities == []


def test_a_bulk_job_that_was_terminated_never_starts(tasks, worktype):
    entity = {"name": "Claim", "typeId": worktype.id}
    assert refused(tasks.post_taskmanagement_workitems_bulk_add_jobs, {"entities": [entity] * 51})[0] == 400
    job = tasks.post_taskmanagement_workitems_bulk_add_jobs({"entities": [entity]})
    assert tasks.patch_taskmanagement_workitems_bulk_add_job(job.id, {"state": "Terminated"}).state == "Terminated"
    assert refused(tasks.patch_taskmanagement_workitems_bulk_add_job, job.id, {"state": "Queued"})[0] == 409
