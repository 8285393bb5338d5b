"""The page's server: for this machine only, and for whoever has the printed address."""

import contextlib
import getpass
import hmac
import logging
import os
import secrets
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

from flask import Blueprint, Flask, Response, abort, jsonify, request, send_file
from pydantic import ValidationError
from werkzeug.security import safe_join
from werkzeug.serving import make_server

from stressblock.analysis.specimen.whole_record import InputChanged
from stressblock.core.files import confined_to, may_read
from stressblock.core.findings import InputError
from stressblock.report.viewer.assets import SCRIPTS, script_path
from stressblock.review import panels
from stressblock.review.changes import Change
from stressblock.review.decision_file import Conflict
from stressblock.review.desk import Answer, Desk
from stressblock.study.folders import RESULTS, series_folders

HOST = "127.0.0.1"
_OWN_SCRIPT = "review.js"
# A decision is a few lines.
_LARGEST_REQUEST_BYTES = 200_000
_SOURCES = "default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; base-uri 'none'"
_PAGE_POLICY = f"{_SOURCES}; script-src 'self'; connect-src 'self'; form-action 'none'"
# results/ may be a stranger's. In a sandbox its pages have no origin, and so can decide nothing.
_RESULTS_POLICY = (
    f"{_SOURCES}; script-src 'self' 'unsafe-inline'; sandbox allow-scripts allow-downloads "
    "allow-modals"
)


def serve(study: Path, port: int, open_browser: bool, say: Callable[[str], None]) -> None:
    """Until Ctrl-C. With a `port` of 0, the system chooses one."""
    series_folders(study)
    try:
        listening = socket.create_server((HOST, port))
    except OSError as error:
        message = (
            f"The port {port} cannot be used ({os.strerror(error.errno or 0)}). Leave out --port."
        )
        raise InputError("value_invalid", message) from None
    port, token, desk = listening.getsockname()[1], secrets.token_urlsafe(24), Desk(study)
    # Its log would hold the token.
    logging.getLogger("werkzeug").setLevel(logging.CRITICAL)
    app = create_app(desk, f"{HOST}:{port}", token)
    server = make_server(HOST, port, app, threaded=True, fd=listening.fileno())
    address = f"http://{HOST}:{port}/{token}/"
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    say(f"The review page is at {address}\nCtrl-C ends it. Each decision is saved as it is made.")
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    with listening, contextlib.suppress(KeyboardInterrupt):
        try:
            server.serve_forever()
        finally:
            desk.runs.stop()


def create_app(desk: Desk, host: str, token: str) -> Flask:
    """`host` is the only one that it answers to, with its port."""
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = _LARGEST_REQUEST_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]

    @app.before_request
    def admit() -> None:
        given = request.path.split("/")[1].encode(errors="replace")
        if (
            request.headers.get("Host") != host
            or request.headers.get("Origin", f"http://{host}") != f"http://{host}"
            or not hmac.compare_digest(given, token.encode())
        ):
            abort(403, "Open the address that `stressblock review` printed.")

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", _PAGE_POLICY)
        response.headers.update(
            {
                "Cache-Control": "no-store",
                "Referrer-Policy": "same-origin",
                "X-Content-Type-Options": "nosniff",
                "X-Frame-Options": "DENY",
            }
        )
        return response

    for part in (_files(desk), _requests(desk)):
        app.register_blueprint(part, url_prefix=f"/{token}")
    return app


def _files(desk: Desk) -> Blueprint:
    routes, study = Blueprint("files", __name__), desk.workbench.study.absolute()

    @routes.get("/")
    def page() -> str:
        scripts = (*SCRIPTS, _OWN_SCRIPT)
        content = {"study": study.resolve().name, "user": _user(), "scripts": scripts}
        return panels.rendered(desk.workbench, "review.html", **content)

    @routes.get("/scripts/<name>")
    def script(name: str) -> Response:
        if name not in (*SCRIPTS, _OWN_SCRIPT):
            abort(404)
        path = panels.FOLDER / name if name == _OWN_SCRIPT else script_path(name)
        return send_file(path, "text/javascript")

    @routes.get(f"/{RESULTS}/<path:name>")
    def result(name: str) -> Response:
        path = safe_join(str(study / RESULTS), name)
        with confined_to(study):
            if not (path and "\0" not in path and may_read(Path(path)) and Path(path).is_file()):
                abort(404, "There is no such result. Run the workflow first.")
        # Windows' registry may call a script plain text, which a browser would not run.
        response = send_file(path, "text/javascript" if name.endswith(".js") else None)
        # A browser shows no PDF in a sandbox.
        policy = (
            "frame-ancestors 'none'" if response.mimetype == "application/pdf" else _RESULTS_POLICY
        )
        response.headers["Content-Security-Policy"] = policy
        return response

    return routes


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return ""


def _requests(desk: Desk) -> Blueprint:
    routes, turn = Blueprint("requests", __name__), threading.Lock()

    def answered(task: Callable[[], Answer]) -> tuple[Response, int]:
        try:
            with turn, confined_to(desk.workbench.study):
                return jsonify(task()), 200
        except Conflict as error:
            return jsonify(error=str(error)), 409
        except InputChanged:
            return jsonify(error="A file is still being written. The page will follow."), 409
        except (InputError, ValidationError) as error:
            return jsonify(error=str(error)), 400
        except OSError as error:
            cure = "Close it in other programs, and check its permissions and the free space."
            return jsonify(error=f"{error.filename}: {error.strerror}. {cure}"), 500

    def start_a_run() -> Answer:
        desk.runs.start()
        return {"run": desk.runs.state}

    @routes.get("/state")
    def state() -> tuple[Response, int]:
        series, seen = request.args.get("series"), request.args.get("seen", type=int)
        return answered(lambda: desk.state(series, seen))

    @routes.get("/view")
    def view() -> tuple[Response, int]:
        series, specimen, *known = (
            request.args.get(name, "") for name in ("series", "specimen", "readings", "plots")
        )
        return answered(lambda: desk.view(series, specimen or None, *known))

    @routes.post("/<action>")
    def act(action: str) -> tuple[Response, int]:
        # This refuses anything but JSON, which no form can send.
        given = request.get_json()
        tasks: dict[str, Callable[[], Answer]] = {
            "decide": lambda: desk.decide(Change.model_validate(given)),
            "undo": desk.undo,
            "draft": lambda: desk.draft(str(given.get("series"))),
            "run": start_a_run,
        }
        if action not in tasks or not isinstance(given, dict):
            abort(404)
        return answered(tasks[action])

    return routes
