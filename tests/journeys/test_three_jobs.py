"""Three jobs from start to end, each on an empty install, and never by typing an address."""

from playwright.sync_api import expect


def test_a_maintenance_lead_imports_charts_tightens_and_upgrades(samples, founder):
    lead = founder
    lead.follow("Drop a spreadsheet")
    lead.main.get_by_label("File").set_input_files(samples / "tables" / "excavator_work_orders.csv")
    lead.press("Continue")
    lead.sees("5 columns, 5,485 rows", "“Cost” is kept as text")
    lead.fill("Field title for BscStartDate", "Start date")
    lead.choose("Type for Cost", "Number")
    lead.press("Continue to the dry run")
    lead.sees("“PM01” is not a number")
    lead.press("Skip 1 row and import 5,484")
    lead.follow("See the items")
    lead.sees("5,484 items", "Start date")

    lead.follow("Chart")
    lead.choose("Show", "Total of Cost")
    lead.choose("by", "Asset")
    bar = lead.main.get_by_role("link", name="A: 77,567.19")
    expect(bar).to_be_visible()
    lead.page.reload()
    bar.click()
    lead.sees("Asset is A")
    lead.page.go_back()
    expect(bar).to_be_visible()

    lead.unfold("More")
    lead.follow("Edit the fields")
    lead.press("PMType Choice")
    lead.fill("Title", "Kind of work")
    lead.press("Done")
    lead.press("Cost Number")
    lead.tick("Required")
    lead.fill("Minimum", "0")
    lead.press("Done")
    lead.press("Review and publish")
    lead.sees("5,484 items stay on version 1.", "“Cost” is now required.", "6 items would not fit.")
    lead.unfold("upgrade later")
    lead.press("Publish version 2")

    lead.follow("Upgrade items")
    lead.press("Continue to the dry run")
    lead.press("Upgrade 5,478 items")
    lead.follow("See the versions")
    lead.sees("5,478 items")
    lead.follow("6 items")
    lead.follow("L/H ENGINE WONT START")
    lead.sees("-339.81", "This item keeps the fields of version 1.")


def test_a_support_lead_shapes_a_template_opens_it_to_the_public_and_shares_the_board(founder, arrive):
    lead = founder
    lead.follow("Support ticket")
    lead.press("Use this template")
    lead.follow("Edit the fields")
    lead.press("Add Text")
    lead.fill("Title", "Phone number")
    lead.unfold("Conditions")
    lead.press("Add a condition")
    lead.choose("The field that it depends on", "Channel")
    lead.main.locator("#when-0-is > summary").click()
    lead.tick("Phone")
    lead.page.keyboard.press("Escape")
    lead.press("Done")
    lead.press("Add Choice")
    lead.fill("Title", "Subtopic")
    lead.fill("Add options", "Billing > Refund\nBilling > Invoice\nProblem > Delivery")
    lead.press("Done")
    lead.press("Review and publish")
    lead.sees("When Channel is “Phone”, it appears.", "offers only Refund and Invoice")
    lead.press("Publish changes")

    lead.go_to("Support ticket")
    lead.unfold("More")
    lead.follow("Public form")
    for field in ("Channel", "Phone number", "Subtopic"):
        lead.tick(field)
    lead.press("Turn on the form")
    customer = arrive(lead.copy("Link to the form"))
    customer.fill("Subject", "Charged twice")
    expect(customer.main.get_by_label("Phone number")).to_be_hidden()
    customer.choose("Channel", "Phone")
    customer.fill("Phone number", "0113 496 0000")
    customer.choose("Topic", "Billing")
    expect(customer.main.get_by_label("Subtopic").locator("option")).to_have_text(["None", "Refund", "Invoice"])
    customer.choose("Subtopic", "Refund")
    customer.press("Send")
    customer.sees("Thank you")

    lead.go_to("Settings")
    lead.follow("Invite someone")
    lead.fill("Email", "agent@example.com")
    lead.press("Create invitation link")
    agent = arrive(lead.copy("Invitation link"))
    agent.create_account("Support agent")
    agent.go_to("Support ticket")
    agent.follow("Board")
    agent.follow("Move #1")
    agent.press("Move to In progress")
    expect(agent.main.get_by_role("region", name="In progress")).to_contain_text("Charged twice")

    lead.go_to("Home")
    lead.follow("Charged twice")
    lead.sees("0113 496 0000", "Refund", "Support agent", "In progress")


def test_an_integrator_makes_a_token_and_finds_what_the_genesys_sdk_created(founder, sdk):
    integrator = founder
    integrator.page.locator("#more-places summary").click()
    integrator.go_to("API reference")
    integrator.sees("Genesys Cloud", "your email is the id, the token the secret")
    host = integrator.main.locator("p", has_text="Point them at").locator("code").inner_text()
    assert host.startswith("http://127.0.0.1:")
    integrator.follow("Create a token")
    integrator.fill("Name", "Claims line")
    integrator.press("Create token")

    client = sdk.ApiClient(host=host).get_client_credentials_token(
        "lead@example.com", integrator.copy("Your new token")
    )
    tasks = sdk.TaskManagementApi(client)
    amount = {"allOf": [{"$ref": "#/definitions/integer"}], "title": "Amount", "minimum": 1, "maximum": 1000}
    document = {"$schema": "http://json-schema.org/draft-04/schema#", "properties": {"amount_integer": amount}}
    schema = tasks.post_taskmanagement_workitems_schemas({"name": "Claims", "jsonSchema": document})
    workbin = tasks.post_taskmanagement_workbins({"name": "New claims"})
    claim = tasks.post_taskmanagement_worktypes(
        {"name": "Claim", "defaultWorkbinId": workbin.id, "schemaId": schema.id}
    )
    tasks.post_taskmanagement_workitems(
        {"name": "Broken window", "typeId": claim.id, "customFields": {"amount_integer": 250}}
    )

    integrator.go_to("Schemas")
    integrator.follow("Claims")
    integrator.sees("Amount", "1 to 1000")
    integrator.go_to("Claim")
    integrator.follow("Broken window")
    integrator.sees("Amount", "250", "New claims")
