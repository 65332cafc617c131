"""Who may talk to the app, and what the page can make it read and write."""

import asyncio
import os
import socket

import pytest
from help_desk import write_desk, write_roster
from starlette.testclient import TestClient

import scheduler
from scheduler.commands.workspace import Workspace, uploads
from scheduler.web.guard import Guard
from scheduler.web.routes import app_for

HERE = "http://127.0.0.1:8123"
SECRET = "name\nNobody's business\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "secret.csv").write_text(SECRET)
    (tmp_path / "desk").mkdir()
    return write_desk(tmp_path / "desk")


def client_for(folder):
    guard = Guard(app_for(Workspace(folder)), 8123)
    return TestClient(guard, base_url=guard.address, follow_redirects=False)


def set_key(client, key, text, **options):
    return client.post("api/edit_rules", json={"edits": [{"key": key, "text": text}], "save": True}, **options)


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "other.example:8123", "Origin": "http://other.example:8123"},
        {"Host": "127.0.0.1.other.example:8123"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:8124"},
        {"Origin": "null"},
    ],
)
def test_another_site_can_neither_read_nor_change(folder, headers):
    client, before = client_for(folder), (folder / "model.toml").read_text()
    assert client.get("", headers=headers).status_code == 403
    assert set_key(client, ["name"], "Theirs", headers=headers).status_code == 403
    assert (folder / "model.toml").read_text() == before
    assert set_key(client, ["name"], "Ours", headers={"Origin": HERE}).json()["saved"]


def test_nothing_is_served_without_the_secret(folder):
    client = client_for(folder)
    for path in ("/", "/js/main.js", "/api/overview", "/é/", f"{client.base_url.path[:-2]}/"):
        assert {client.request(method, HERE + path).status_code for method in ("GET", "POST")} == {403}
    page = client.get("")
    assert page.status_code == 200
    assert "default-src 'self'" in page.headers["content-security-policy"]
    assert client.get("api/overview").status_code in (404, 405)


def test_the_address_for_the_browser_works_once(folder):
    client = client_for(folder)
    address = client.app.address_for_one_use()
    assert client.get(address).headers["location"] == client.base_url.path
    assert client.get(address).status_code == 403


@pytest.mark.parametrize(
    "path", ["../secret.csv", "..\\secret.csv", "{outside}/secret.csv", "link.csv", "~/secret.csv"]
)
def test_the_page_cannot_name_a_file_outside_the_folder(folder, path, monkeypatch):
    monkeypatch.setenv("HOME", str(folder.parent))
    (folder / "link.csv").symlink_to(folder.parent / "secret.csv")
    client, path = client_for(folder), path.format(outside=folder.parent)
    before = (folder / "model.toml").read_text()
    keys = ["people.file", "people.previous_roster", "demand.file", "demand.history", "demand.patience.file"]
    answers = [set_key(client, key.split("."), path) for key in keys]
    answers += [
        client.post("api/start_search", json={"what_if": {"key": ["people", "file"], "text": path}}),
        client.post("api/settle", json={"choices": {"people.file": path}}),
        client.post("api/use_people", json={"file": path}),
        client.post("api/take_export", json={"file": path, "holds": "forecast", "choices": {}}),
    ]
    assert ["outside" in answer.text for answer in answers] == [True] * len(answers)
    assert (folder / "model.toml").read_text() == before


def test_a_file_that_the_model_named_at_the_start_may_lie_outside(folder):
    file = folder / "model.toml"
    file.write_text(file.read_text().replace("people.csv", "../secret.csv"))
    client = client_for(folder)
    assert client.post("api/show_people").json()["rows"][0][0] == "Nobody's business"
    assert set_key(client, ["name"], "Ours").json()["saved"]


def test_downloads_and_plans_stay_in_the_folder(folder):
    write_roster(folder)
    client = client_for(folder)
    assert client.get("download/roster.csv?plan=out").status_code == 200
    (folder / "out").rename(folder.parent / "elsewhere")
    (folder / "out").symlink_to(folder.parent / "elsewhere")
    for plan in ("out", "../elsewhere", str(folder.parent / "elsewhere")):
        assert "outside" in client.get("download/roster.csv", params={"plan": plan}).text
        assert "outside" in client.post("api/show_roster", json={"plan": plan}).text
    assert client.post("api/overview").json()["plans"] == []
    assert {client.get(path).status_code for path in ("download/model.toml", "%2e%2e/guard.py")} == {404}


@pytest.mark.parametrize(
    ("name", "kept"),
    [("../up.csv", "up.csv"), ("C:\\x\\up.CSV", "up.CSV"), ("calls.csv", "calls-2.csv"), ("~.csv", "_.csv")],
)
def test_an_upload_lands_in_the_folder_and_replaces_nothing(folder, name, kept):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert client_for(folder).post("upload", params={"name": name}, content=b"new").json() == kept
    assert {path: path.read_bytes() for path in folder.iterdir()} == before | {folder / kept: b"new"}


@pytest.mark.parametrize("name", ["model.toml", "numpy.py", ".csv", ""])
def test_only_tables_can_be_uploaded(folder, name):
    assert client_for(folder).post("upload", params={"name": name}, content=b"new").status_code == 400


@pytest.mark.parametrize(("length", "pieces_read"), [([(b"content-length", b"1000000")], 0), ([], 4)])
def test_an_upload_is_refused_as_soon_as_it_passes_the_limit(folder, monkeypatch, length, pieces_read):
    monkeypatch.setattr(uploads, "MOST_FILE_BYTES", 3000)
    before, read, sent = os.listdir(folder), [], []

    async def receive():
        read.append(1000)
        return {"type": "http.request", "body": b"x" * 1000, "more_body": len(read) < 1000}

    async def send(message):
        sent.append(message)

    scope = {"type": "http", "method": "POST", "path": "/upload", "query_string": b"name=big.csv", "headers": length}
    asyncio.run(app_for(Workspace(folder))(scope, receive, send))
    assert (sent[0]["status"], len(read), os.listdir(folder)) == (413, pieces_read, before)


@pytest.mark.parametrize(
    "body",
    [b"[", b"[]", b"\xff", b'{"self": 1}', b'{"edits": 5}', b'{"edits": [{"key": []}]}', b'{"edits": [{"key": [3]}]}',
     b'{"edits": [{"key": ["shift", 7, "name"], "text": "x"}]}', b'{"edits": [{"key": ["name"], "text": "\\ud800"}]}'],
)  # fmt: skip
def test_a_senseless_request_is_refused(folder, body):
    assert client_for(folder).post("api/edit_rules", content=body).status_code == 400


def test_a_busy_port_and_a_missing_model_get_a_clear_message(folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(scheduler.InputError, match=f"--port {port}: can't listen there .* choose another"):
            scheduler.serve(folder, port=port, browser=False)
    with pytest.raises(scheduler.InputError, match=r"mdoel\.toml: no such file"):
        scheduler.serve(folder / "mdoel.toml", browser=False)
