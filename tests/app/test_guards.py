"""What the app refuses, tried on a server of the test's own."""

import socket

import psutil
import pytest

from app.served import Server, User
from crackcost.resources import config
from studies import COLUMN, contents, drift, run, write_study

SECRET = "not for the page"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    above = tmp_path_factory.mktemp("above")
    (above / "studies").mkdir()
    (above / "secret.txt").write_text(SECRET)
    for study in (above / "studies" / "one", above / "outside"):
        write_study(study, members=[COLUMN], responses=drift(0.01))
        run("assess", study, "--out", study / "results", "--no-report")
    (above / "studies" / "one" / "results" / "link.txt").symlink_to(above / "secret.txt")
    (above / "studies" / "linked").symlink_to(above / "outside")
    with Server(above / "studies") as own:
        yield own


@pytest.mark.parametrize("path", ["/", "/app.js", "/font.ttf", "/overview", "/download", "/status", "/nothing"])
def test_nothing_is_served_without_the_token(server, path):
    for cookie in (None, f"crackcost-{server.port}=wrong", f"crackcost-{server.port}="):
        assert server.ask(path, headers={"Cookie": cookie}, at="one", name="run.json").status == 403
    assert server.ask(path, headers={"Cookie": None}, token="é").status == 403


def test_the_token_becomes_a_cookie_that_scripts_and_other_sites_do_not_get(server):
    cookie = server.ask("/", headers={"Cookie": None}, token=server.token).getheader("Set-Cookie")
    assert server.token in cookie and "HttpOnly" in cookie and "SameSite=Strict" in cookie


@pytest.mark.parametrize(
    "headers",
    [
        *({"Host": "other.invalid"}, {"Host": "127.0.0.1.other.invalid"}, {"Host": "127.0.0.1:1"}),
        *({"Origin": "http://other.invalid"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"}),
        *({"Sec-Fetch-Site": "cross-site"}, {"Sec-Fetch-Site": "same-site"}),
    ],
    ids=str,
)
def test_another_host_or_origin_is_refused_even_with_the_cookie(server, headers):
    before = contents(server.folder)
    assert server.ask("/", headers=headers).status == server.ask("/example", {}, headers=headers).status == 403
    assert contents(server.folder) == before


def test_a_browser_is_refused_without_the_token_and_from_another_page(server, tmp_path):
    other = tmp_path / "other.html"
    other.write_text(f'<form method="post" action="{server.origin}/example"><button>Send</button></form>')
    with User(tmp_path) as user:
        user.browser.get(server.origin)
        assert user["body"].text.startswith("Open the address")
        user.browser.get(server.address)
        assert user.texts(".rows a") == ["one"]
        user.browser.execute_script("document.querySelector('.drop').dataset.mostBytes = 3")
        user["#files"].send_keys(str(other))
        assert user["#problems p"].text.startswith("At most")
        user.browser.get(other.as_uri())
        user.press("Send")
        assert user["body"].text.startswith("Open the address")
    assert not (server.folder / "example-town").exists()


def test_it_listens_on_loopback_alone(server):
    listening = [each.laddr for each in psutil.Process(server.process.pid).net_connections() if each.status == "LISTEN"]
    assert listening == [("127.0.0.1", server.port)]


def test_no_file_outside_the_folder_is_served(server):
    secret = str(server.folder.parent / "secret.txt")
    assert server.ask("/download", at="one", name="run.json").getheader("Content-Disposition").startswith("attachment")
    for name in ("../../../secret.txt", secret, "link.txt", "..\\..\\..\\secret.txt", ".crackcost/written", "a\0", ""):
        answer = server.ask("/download", at="one", name=name)
        assert answer.status == 404 and SECRET not in answer.text
    for at in ("../outside", str(server.folder.parent / "outside"), "linked", "one/../..", "one/.crackcost-app"):
        assert server.ask("/overview", at=at).status == 404
    assert server.ask("/..%2f..%2fwording.toml").status == 404


@pytest.mark.parametrize(
    "name", ["../up.csv", "/root.csv", "a/../../up.csv", "..\\\\up.csv", "C:up.csv", "CON.csv", "results", "run.json"]
)
def test_no_upload_lands_outside_its_study_or_on_its_result(server, name):
    before = {
        path: content for path, content in contents(server.folder.parent).items() if ".crackcost-app" not in path.parts
    }
    assert server.ask("/files", files=[(name, b"x")], at="one").status == 400
    after = contents(server.folder.parent)
    assert {path: content for path, content in after.items() if ".crackcost-app" not in path.parts} == before


def test_uploads_are_limited(server):
    limits = config("limits")
    too_long = {"Content-Length": str(int(limits["upload_megabytes"] * 1e6) + 1)}
    assert server.ask("/new", body=b"", headers=too_long).status == 413
    assert server.ask("/new", files=[(f"{at}.csv", b"") for at in range(limits["upload_files"] + 2)]).status == 413


def test_pages_allow_no_other_script_and_cannot_be_framed(server):
    policy = server.ask("/overview", at="one").getheader("Content-Security-Policy")
    assert "script-src 'self';" in policy and "frame-ancestors 'none'" in policy


@pytest.mark.parametrize(
    ("path", "query"),
    [
        ("/building", {"building": "nobody"}),
        ("/calculation", {"member": "nothing"}),
        ("/calculation", {}),
        ("/budget", {"limit": "-1"}),
        ("/budget", {"limit": "1", "case": "none"}),
        ("/buildings", {"page": "x", "sort": "__class__", "rating": "(", "search": "(", "case": "none"}),
        ("/buildings.csv", {"search": "nothing at all"}),
        ("/comparison", {"baseline": "none"}),
        ("/claim", {"school": "", "overhead_rate": "many"}),
        ("/row", {"file": "members.csv", "row": "9" * 30}),
        ("/map-frame", {}),
    ],
)
def test_an_odd_address_is_no_failure(server, path, query):
    assert server.ask(path, at="one", **query).status in (200, 400, 404)


def test_a_port_that_is_taken_is_said_to_be(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "this port cannot be used" in run(
            "app", tmp_path, "--port", taken.getsockname()[1], "--no-browser", code=2
        )
