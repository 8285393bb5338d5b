"""The guards, and saving."""

import socket
from pathlib import Path

import pytest
from support import command, cylinder_csv, cylinder_series, write_files

from stressblock.review.desk import Desk
from stressblock.review.server import create_app

HOST, TOKEN = "127.0.0.1:8123", "t0ken"
FAILED = {"add": [{"what": "failure", "value": "false"}]}


class Tab:
    def __init__(self, client):
        self.client = client

    def get(self, path, **headers):
        return self.client.get(path, base_url=f"http://{HOST}", headers=headers)

    def post(self, action, body, **headers):
        path = f"/{TOKEN}/{action}"
        return self.client.post(path, base_url=f"http://{HOST}", json=body, headers=headers)

    def open(self, specimen="c0", series="a"):
        self.shown = self.get(f"/{TOKEN}/view?series={series}&specimen={specimen}").json
        return " ".join(" ".join(self.shown["parts"].values()).split())

    def decide(self, change, **headers):
        seen = {
            k: self.shown[k] for k in ("series", "specimen", "version", "files") if k in self.shown
        }
        return self.post("decide", seen | change, **headers)


@pytest.fixture
def study(tmp_path):
    return write_files(tmp_path / "study", cylinder_series("a", [40, 41]))


@pytest.fixture
def tab(study):
    return Tab(create_app(Desk(study), HOST, TOKEN).test_client())


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "path", ["/", "/state", "/t0ke/", "/t0kenx/state", "/ü/", "/scripts/review.js"]
)
def test_nothing_is_served_without_the_token(tab, path):
    answer = tab.get(path)
    assert answer.status_code == 403 and TOKEN not in answer.text


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.test:8123"},
        {"Host": "127.0.0.1:9"},
        {"Origin": "http://example.test"},
        {"Origin": "http://127.0.0.1:9"},
        {"Origin": "null"},
    ],
)
def test_another_host_or_origin_is_refused(tab, study, headers):
    tab.open()
    assert tab.get(f"/{TOKEN}/state", **headers).status_code == 403
    assert tab.decide(FAILED, **headers).status_code == 403
    assert not (study / "data/a/decisions.yaml").exists()
    assert tab.decide(FAILED, Origin=f"http://{HOST}").status_code == 200


def test_a_form_cannot_decide(tab):
    answer = tab.client.post(f"/{TOKEN}/run", base_url=f"http://{HOST}", data={"a": "b"})
    assert answer.status_code == 415


def test_nothing_outside_the_study_is_read_or_written(tab, study, tmp_path):
    outside = write_files(tmp_path / "outside", {"x.csv": cylinder_csv(77), "d.yaml": "secret: 1"})
    write_files(study, {"results/report.html": "mine"})
    (study / "results/link.csv").symlink_to(outside / "x.csv")
    (study / "data/a/link.csv").symlink_to(outside / "x.csv")
    (study / "data/linked").symlink_to(outside)
    with (study / "data/a/specimens.csv").open("a") as sheet:
        for name, file in (
            ("up", "../../../outside/x.csv"),
            ("root", outside / "x.csv"),
            ("link", "link.csv"),
        ):
            sheet.write(f"{name},cylinder,{file},A,100,200\n")
    before = files_in(outside)
    for name in ("up", "root", "link"):
        assert "outside the study" in tab.open(name)
        assert "readings" not in tab.shown and tab.shown["files"] == [None]
    assert "is a link out of the study" in tab.get(f"/{TOKEN}/state").json["list"]
    assert tab.post("draft", {"series": "linked"}).status_code == 409
    report = tab.get(f"/{TOKEN}/results/report.html")
    assert report.text == "mine" and "sandbox" in report.headers["Content-Security-Policy"]
    for path in ("link.csv", "../data/a/c0.csv", "..%2f..%2foutside/x.csv", "a%00"):
        assert tab.get(f"/{TOKEN}/results/{path}").status_code == 404
    assert tab.get(f"/{TOKEN}/scripts/server.py").status_code == 404
    (study / "data/a/decisions.yaml").symlink_to(outside / "d.yaml")
    assert "secret" not in tab.open()
    assert tab.decide(FAILED).status_code == 400 and files_in(outside) == before


def test_it_writes_only_decisions_and_never_a_sheet_that_lists_anything(tab, study):
    write_files(study, {"data/a/later.csv": cylinder_csv(42)})
    before = files_in(study)
    tab.get(f"/{TOKEN}/state")
    assert "later,cylinder,later.csv" in tab.post("draft", {"series": "a"}).json["draft"]
    tab.open()
    tab.decide(FAILED)
    after = files_in(study)
    assert after.pop(study / "data/a/decisions.yaml") and after == before


def test_two_tabs_cannot_overwrite_each_other(tab, study):
    other = Tab(create_app(Desk(study), HOST, TOKEN).test_client())
    tab.open(), other.open("c1")
    assert tab.decide(FAILED).status_code == 200
    refused = other.decide({"add": [{"what": "exclude", "reason": "mine"}]})
    assert refused.status_code == 409 and "another tab" in refused.json["error"]
    other.open("c1")
    assert other.decide({"add": [{"what": "exclude", "reason": "mine"}]}).status_code == 200
    assert tab.post("undo", {}).status_code == 409
    assert "Specimen failed: no" in tab.open() and "excluded" in tab.open("c1")


def test_a_save_that_fails_or_is_wrong_loses_nothing(tab, study, monkeypatch):
    path, typed = study / "data/a/decisions.yaml", "# mine\ndecisions: []\n"
    path.write_text(typed)
    tab.open()
    assert (
        "not a unit"
        in tab.decide({"add": [{"what": "unit", "channel": "Load", "value": "x"}]}).json["error"]
    )
    assert tab.decide({"add": [{"what": "exclude"}]}).status_code == 400
    before = files_in(study)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", lambda *_: (_ for _ in ()).throw(OSError(28, "No space")))
        assert "No space" in tab.decide(FAILED).json["error"]
    assert files_in(study) == before
    tab.decide(FAILED), tab.post("undo", {})
    assert path.read_text() == typed
    path.write_text("decisions: [{what: nonsense}]")
    tab.open()
    assert (
        "decisions.yaml, line 1" in tab.decide(FAILED).json["error"]
        and "nonsense" in path.read_text()
    )


def test_a_decision_is_for_the_file_that_was_seen(tab, study):
    tab.open()
    (study / "data/a/c0.csv").write_text(cylinder_csv(42))
    assert "has changed since it was shown" in tab.decide(FAILED).json["error"]
    tab.open(), tab.decide(FAILED)
    (study / "data/a/c0.csv").write_text(cylinder_csv(43))
    shown = tab.open()
    assert "Not applied" in shown and "<b>43.0</b>" in shown
    tab.decide({"confirm": [0]})
    shown = tab.open()
    assert "Not applied" not in shown and "<b>43.0</b>" not in shown


def test_a_mistake_in_the_settings_is_shown(tab, study):
    write_files(study, {"config/config.yaml": "report: {unit: us}"})
    assert "Did you mean 'units'" in tab.get(f"/{TOKEN}/state").json["error"]


def test_it_says_why_it_cannot_start(study, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = command("review", study, "--no-browser", "--port", taken.getsockname()[1])
    assert done.returncode == 2 and "Leave out --port" in done.stderr
    assert "not a study" in command("review", tmp_path, "--no-browser").stderr
