"""The download, against a server on this machine. No test reaches arXiv."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from fourcolour_oracle import published

from gridcert import InputError
from gridcert.fourcolour.download import PINNED, download

PATH, CONTENT = "/src/1401.6485v1/anc/rules", b"1 5 59\n\n"
PINS = {"rsst/rules": hashlib.sha256(CONTENT).hexdigest()}


@pytest.fixture
def server(monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            running.asked.append(self.path)
            self.send_response(200 if self.path in running.files else 404)
            self.end_headers()
            self.wfile.write(running.files.get(self.path, b""))

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.files, running.asked, running.url = {}, [], f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_a_file_is_fetched_once_and_again_if_damaged(server, tmp_path):
    server.files[PATH] = CONTENT
    for _ in range(2):
        download(tmp_path, server.url, PINS)
    assert server.asked == [PATH]
    (tmp_path / "rsst" / "rules").write_text("damaged")
    download(tmp_path, server.url, PINS)
    assert (tmp_path / "rsst" / "rules").read_bytes() == CONTENT


@pytest.mark.parametrize(("files", "cause"), [({PATH: b"other"}, "SHA-256"), ({}, "404")])
def test_nothing_else_is_kept(files, cause, server, tmp_path):
    server.files = files
    with pytest.raises(InputError, match=cause):
        download(tmp_path, server.url, PINS)
    assert not list(tmp_path.iterdir())


def test_the_pins_are_those_of_the_published_files():
    assert {name: hashlib.sha256(published(name).read_bytes()).hexdigest() for name in PINNED} == PINNED
