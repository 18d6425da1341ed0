"""Run in pyopenproject's own environment, with a server's address and a token. Prints what the client saw."""

import json
import sys

from pyopenproject.business.exception.business_error import BusinessError
from pyopenproject.business.util.filter import Filter
from pyopenproject.model.form import Form
from pyopenproject.model.work_package import WorkPackage
from pyopenproject.openproject import OpenProject

client = OpenProject(*sys.argv[1:])
packages, projects = client.get_work_package_service(), client.get_project_service()
project, [kind] = projects.find_all()[0], client.get_type_service().find_all()
schema_id = f"{project.id}-{kind.id}"
schema = vars(packages.find_schema(WorkPackage({"id": schema_id})))
names = {each["name"]: name for name, each in schema.items() if name.startswith("customField")}
seen = {
    "schemas": [vars(each) == schema for each in packages.find_all_schemas([Filter("id", "=", [schema_id])])],
    "blank form": sorted(packages.create_form()._embedded["validationErrors"]),
    "statuses": [each.name for each in client.get_status_service().find_all()],
    "users": len(client.get_user_service().find_all()),
}

payload = projects.create_work_package_form(project, Form({"subject": "Fix the pump"}))._embedded["payload"]
payload["_links"][names["Kind"]] = schema[names["Kind"]]["_links"]["allowedValues"][0]
made = [packages.create(WorkPackage(payload | {names["Cost"]: cost})) for cost in range(22)]
seen["listed"] = len(packages.find_all())

found = packages.find(made[0])
setattr(found, names["Cost"], 12.5)
changed = packages.update(found)
seen["changed"] = [getattr(changed, names["Cost"]), changed._links[names["Kind"]]["title"], changed.lockVersion]
try:
    packages.update(found)
except BusinessError as error:
    seen["stale"] = "UpdateConflict" in str(error.__cause__)
packages.delete(made[1])
seen["cheap"] = [each.id for each in packages.find_all([Filter(names["Cost"], "<=", ["3"])])]
print(json.dumps(seen))
