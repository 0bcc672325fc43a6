"""The example insurer behind `accrete serve --http` or `accrete open`."""

import hashlib
import http.client
import json
import os
import subprocess
from urllib.parse import urlsplit

from insurer import WithInsurer

SERVICE = "/accrete.v1.LedgerService/"
ALL = ["READ", "WRITE", "CLOSE"]


class Answer:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    @property
    def json(self):
        return json.loads(self.body)


def bearer(name):
    return {"Authorization": f"Bearer {name}-token"}


class Served(WithInsurer):
    tls = None

    def start(self, *words):
        command = [os.environ["ACCRETE"], *words, "--store", self.folder / "store"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.server = self.enterContext(subprocess.Popen(command, **pipes))
        self.addCleanup(self.stop, self.server)

    def stop(self, server):
        server.terminate()
        log = server.stderr.read()
        self.assertEqual(server.wait(), 0, log)
        return log

    def open(self):
        self.start("open")
        self.url = self.server.stdout.readline().strip()

    def serve(self, *flags):
        self.start("serve", "--listen=127.0.0.1:0", "--http=127.0.0.1:0", *flags)
        self.listening = json.loads(self.server.stderr.readline())
        self.url = self.listening["http"]

    def access(self, *others, **rights):
        """The flag for a list in which each name has these rights on the insurer."""
        callers = [
            {
                "name": name,
                "token_sha256": hashlib.sha256(f"{name}-token".encode()).hexdigest(),
                "grants": [{"book": "insurer", "rights": own}],
            }
            for name, own in rights.items()
        ]
        (self.folder / "access.json").write_text(json.dumps({"callers": [*callers, *others]}))
        return f"--access={self.folder / 'access.json'}"

    @property
    def address(self):
        return "127.0.0.1", urlsplit(self.url).port

    def connect(self):
        if self.tls:
            return http.client.HTTPSConnection(*self.address, context=self.tls, timeout=60)
        return http.client.HTTPConnection(*self.address, timeout=60)

    def get(self, path, headers=None, method="GET", body=None):
        connection = self.connect()
        try:
            connection.request(method, path, body, headers or {})
            return Answer(connection.getresponse())
        finally:
            connection.close()

    def post(self, method, request, headers=None):
        headers = {"Content-Type": "application/json"} | (headers or {})
        return self.get(SERVICE + method, headers, "POST", json.dumps(request))

    def commit(self):
        return int(self.json("status")["books"][0]["basis"]["commit"])
