import csv
import io

import pytest

from webapp.tables.text import tidy

# For each file: its encoding and separator, its records, and the types of some of its columns.
SAMPLES = {
    "asana_sample": ("utf-8", ",", 13, {"Tags": "tag", "Notes": "longtext", "Due Date": "date"}),
    "buenos_aires_works": ("latin-1", ";", 376, {"monto_contrato": "number", "lat": "number", "etapa": "enum"}),
    "excavator_work_orders": ("utf-8", ",", 5485, {"Cost": "text", "Asset": "enum", "BscStartDate": "date"}),
    "jira_sprints": ("utf-8", ",", 26, {"Sprint": "tag", "Created": "datetime", "Rank": "text"}),
    "pittsburgh_311": ("utf-8", ",", 500, {"FIRE_ZONE": "enum", "X": "number", "CREATED_ON": "datetime"}),
    "redmine_dates": ("utf-8", ";", 3, {"due": "text", "custom": "text"}),
    "redmine_iso8859-1": ("latin-1", ";", 2, {"column B": "text"}),
    "redmine_issues_bom": ("utf-8-sig", ";", 3, {"private": "checkbox", "start_date": "date"}),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_a_public_sample_imports_whole_with_no_options(samples, load, api, cli, name):
    encoding, separator, records, types = SAMPLES[name]
    path = samples / "tables" / f"{name}.csv"
    assert load(path)["counts"] == (records, 0, 0, 0)
    fields = {field["title"]: field["type"] for field in api.get("schemas")["data"][0]["fields"]}
    assert types.items() <= fields.items()

    headers, *rows = csv.reader(io.StringIO(path.read_text(encoding)), delimiter=separator)
    _, *exported = csv.reader(io.StringIO(cli("export", "--worktype", "Work order").stdout))
    respelled = {title for title, kind in fields.items() if kind in ("number", "datetime", "checkbox")} | {"start"}
    for row, item in zip(rows, exported, strict=True):
        # Python's Latin-1 and Windows-1252 differ in the bytes from 0x80 to 0x9f.
        plain = [cell for header, cell in zip(headers, row, strict=True) if header not in respelled]
        kept = "\n".join(item)
        assert [c for c in plain if tidy(c) not in kept and not any("\x80" <= x <= "\x9f" for x in c)] == []
        assert sum(map(bool, item)) >= len({header for header, cell in zip(headers, row, strict=True) if cell.strip()})
