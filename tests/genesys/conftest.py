import gc

import pytest

from tests.clients import email_of
from tests.genesys.documents import claims


@pytest.fixture(scope="session")
def sdk(tmp_path_factory):
    """Genesys' own SDK. It reads a gateway from the home folder and watches that folder, so it gets an empty one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HOME", str(tmp_path_factory.mktemp("home")))
        # Its thousands of modules last as long as the process: looking for garbage among them slows every later test.
        gc.disable()
        try:
            import PureCloudPlatformClientV2
        finally:
            gc.freeze()
            gc.enable()
    # A client that is made without a host must not reach Genesys.
    PureCloudPlatformClientV2.configuration.host = "http://127.0.0.1:1"
    return PureCloudPlatformClientV2


@pytest.fixture
def client_as(sdk, live_url, api_as):
    return lambda who: sdk.ApiClient(host=live_url).get_client_credentials_token(email_of(who), api_as(who).token)


@pytest.fixture
def tasks_as(sdk, client_as):
    return lambda who: sdk.TaskManagementApi(client_as(who))


@pytest.fixture
def tasks(tasks_as):
    return tasks_as("admin")


@pytest.fixture
def workbin(tasks):
    return tasks.post_taskmanagement_workbins({"name": "Intake"})


@pytest.fixture
def schema(tasks):
    return tasks.post_taskmanagement_workitems_schemas(claims())


@pytest.fixture
def add_worktype(tasks, workbin):
    def add(name="Claim", **attributes):
        return tasks.post_taskmanagement_worktypes({"name": name, "defaultWorkbinId": workbin.id, **attributes})

    return add


@pytest.fixture
def worktype(add_worktype, schema):
    return add_worktype(schemaId=schema.id)


@pytest.fixture
def add_workitem(tasks):
    def add(worktype, custom_fields=None, name="A claim", **attributes):
        custom = {} if custom_fields is None else {"customFields": custom_fields}
        return tasks.post_taskmanagement_workitems({"name": name, "typeId": worktype.id, **custom, **attributes})

    return add


@pytest.fixture
def change_schema(tasks):
    """Read the schema with the SDK, set attributes and add properties, and send the model back."""

    def change(schema, properties=None, **attributes):
        model = tasks.get_taskmanagement_workitems_schema(schema.id)
        for key, keywords in (properties or {}).items():
            model.json_schema.properties[key] = model.json_schema.properties.get(key, {}) | keywords
        for name, value in attributes.items():
            setattr(model, name, value)
        return tasks.put_taskmanagement_workitems_schema(schema.id, model)

    return change
