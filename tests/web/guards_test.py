"""Who may call over HTTP, and the limits on a request."""

import base64
import http.client
import json
import os
import socket
import ssl
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

from insurer import event, run
from serving import ALL, SERVICE, Answer, Served, bearer

CLOSE = {"events": [event("close", "2023-01-31", period_closed={})]}
# It takes many seconds.
LONG = {
    "until": "2062-12-31",
    "length": "LENGTH_MONTH",
    "treatments": [{"method": n} for n in range(1, 12)],
}


def basic(password):
    return {"Authorization": "Basic " + base64.b64encode(f"anyone:{password}".encode()).decode()}


class Rights(Served):
    def test_a_token_comes_as_bearer_or_as_a_password(self):
        self.load(
            [event("open", "2022-01-01", book_opened={"currency": "USD"}) | {"book": "other"}]
        )
        self.serve(self.access(reader=["READ"], feed=["WRITE"], controller=ALL))
        for path in "/", "/explorer.js", "/api/status", "/caller", "/nothing":
            for headers in {}, bearer("stranger"), basic("wrong"), {"Authorization": "Basic !"}:
                answer = self.get(path, headers)
                self.assertEqual((answer.status, answer.json["code"]), (401, "unauthenticated"))
                self.assertTrue(answer.headers["WWW-Authenticate"].startswith("Basic"))
        for headers in bearer("reader"), basic("reader-token"):
            self.assertEqual(self.get("/api/balances?book=insurer", headers).status, 200)
            self.assertNotIn(b"other", self.get("/api/status", headers).body)
            for query in (
                "balances?book=other",
                "search?book=other&text=a",
                "consolidate?currency=EUR&as-of=2022-12-31",
            ):
                self.assertEqual(self.get(f"/api/{query}", headers).status, 403, query)
        self.assertEqual(self.get("/api/balances?book=insurer", bearer("feed")).status, 403)
        self.assertIn("CLOSE", self.post("Append", CLOSE, bearer("feed")).json["message"])
        self.assertEqual(
            self.get("/caller?book=insurer", bearer("feed")).json,
            {"name": "feed", "authenticated": True, "may_write": True},
        )
        self.assertEqual(self.post("Append", CLOSE, basic("controller-token")).status, 200)
        self.assertEqual(
            self.json("commits", "--book=insurer")["commits"][-1]["sender"], "controller"
        )
        log = self.stop(self.server)
        self.assertIn("call denied", log)
        self.assertNotIn("-token", log)

    def test_no_other_sites_page_reaches_a_ledger_on_loopback(self):
        for start in self.open, self.serve:
            start()
            port = self.address[1]
            for host in "localhost", "127.0.0.1", "[::1]", "LOCALHOST":
                own = {"Host": f"{host}:{port}", "Origin": f"http://{host}:{port}"}
                self.assertEqual(self.get("/api/status", own).status, 200)
            for headers in (
                {"Host": f"ledger.example:{port}"},
                {"Host": f"ledger.example:{port}", "Origin": f"http://ledger.example:{port}"},
                {"Host": "127.0.0.1.example"},
                {"Host": "localhost.example"},
                {"Host": ""},
                {"Origin": "https://news.example"},
                {"Origin": "https://news.example"} | bearer("any"),
                {"Origin": f"http://127.0.0.1:{port + 1}"},
                {"Origin": "null"},
                {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"},
            ):
                self.assertEqual(self.get("/api/status", headers).status, 403, headers)
                self.assertEqual(self.post("Append", CLOSE, headers).status, 403, headers)
            followed = self.get("/", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"})
            self.assertIn("default-src 'none'", followed.headers["Content-Security-Policy"])
            self.assertNotIn("unsafe", followed.headers["Content-Security-Policy"])
            self.assertEqual(followed.status, 200)
        self.assertEqual(self.commit(), 2)

    def test_a_password_that_a_browser_keeps_serves_only_our_own_pages(self):
        self.serve(self.access(controller=ALL))
        host, foreign = {"Host": "ledger.example"}, {"Origin": "https://news.example"}
        self.assertEqual(self.get("/api/status", host | basic("controller-token")).status, 200)
        self.assertEqual(
            self.post("Append", CLOSE, foreign | basic("controller-token")).status, 403
        )
        self.assertEqual(self.commit(), 2)

    def test_another_address_needs_tls_and_rights(self):
        words = (
            "serve",
            "--listen=127.0.0.1:0",
            "--http=0.0.0.0:0",
            "--store",
            self.folder / "store",
        )
        done = subprocess.run(
            [os.environ["ACCRETE"], *words], capture_output=True, text=True, timeout=60
        )
        self.assertEqual(done.returncode, 2)
        self.assertIn("0.0.0.0:0 is open to other machines", done.stderr)


class Tls(Served):
    def certify(self, name, subject, issuer=None):
        made = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes".split()
        made += [
            "-subj",
            f"/CN={subject}",
            "-addext",
            f"subjectAltName=IP:127.0.0.1,DNS:{subject}.example",
        ]
        signed = ["-CA", self.folder / f"{issuer}.pem", "-CAkey", self.folder / f"{issuer}.key"]
        files = "-keyout", self.folder / f"{name}.key", "-out", self.folder / f"{name}.pem"
        run("openssl", *made, *files, *(signed if issuer else []))

    def show(self, name=None):
        self.tls = ssl.create_default_context(cafile=self.folder / "authority.pem")
        if name:
            self.tls.load_cert_chain(self.folder / f"{name}.pem", self.folder / f"{name}.key")

    def setUp(self):
        super().setUp()
        self.certify("authority", "authority")
        self.certify("forged", "auditor")
        for name in "server", "auditor", "unlisted":
            self.certify(name, name, "authority")
        files = {"cert": "server.pem", "key": "server.key", "client-ca": "authority.pem"}
        self.flags = [f"--tls-{flag}={self.folder / name}" for flag, name in files.items()]

    def test_a_certificate_or_a_token_names_the_caller(self):
        auditor = {
            "name": "auditor",
            "certificate": "auditor.example",
            "grants": [{"book": "*", "rights": ["READ"]}],
        }
        self.serve(*self.flags, self.access(auditor, controller=ALL))
        self.assertTrue(self.url.startswith("https://"))
        with self.assertRaises((ConnectionError, http.client.HTTPException)):
            self.get("/api/status")
        self.show("auditor")
        self.assertEqual(self.get("/caller").json["name"], "auditor")
        self.assertEqual(self.get("/api/journal").body.decode(), self.ask("journal"))
        self.show("unlisted")
        self.assertEqual(self.get("/api/status").status, 401)
        self.show("forged")
        with self.assertRaises((ssl.SSLError, ConnectionError)):
            self.get("/api/status")
        self.show()
        self.assertEqual(self.get("/caller", bearer("controller")).json["name"], "controller")

    def test_without_a_list_a_certificate_is_required_and_renewal_needs_no_restart(self):
        self.serve(*self.flags)
        self.show()
        with self.assertRaises((ssl.SSLError, ConnectionError)):
            self.get("/api/status")
        self.show("unlisted")
        self.assertEqual(self.get("/caller").json["name"], "unlisted")
        self.certify("server", "renewed", "authority")
        with self.tls.wrap_socket(
            socket.create_connection(self.address), server_hostname="127.0.0.1"
        ) as link:
            self.assertEqual(link.getpeercert()["subject"], ((("commonName", "renewed"),),))


class Limits(Served):
    def send(self, start):
        link = self.enterContext(socket.create_connection(self.address, timeout=60))
        link.sendall(start.encode())
        return link

    def head(self, method, size, more=""):
        fields = f"Host: localhost\r\nContent-Type: application/json\r\nContent-Length: {size}"
        return f"POST {SERVICE}{method} HTTP/1.1\r\n{fields}\r\n{more}\r\n"

    def answer_on(self, link):
        response = http.client.HTTPResponse(link)
        response.begin()
        return Answer(response)

    def test_slow_requests_are_cut_off_while_others_are_served(self):
        self.serve()

        def drip(link):
            link.settimeout(1)
            while True:
                try:
                    return link.recv(12)
                except TimeoutError:
                    link.sendall(b" ")

        slow = [self.send("GET / HTTP/1.1\r\nSlow:"), self.send(self.head("GetStatus", 1000))]
        silent = self.send("")
        started = time.monotonic()
        self.assertEqual(self.get("/api/status").status, 200)
        with ThreadPoolExecutor() as pool:
            self.assertEqual(list(pool.map(drip, slow)), [b"HTTP/1.1 408"] * 2)
        self.assertEqual(silent.recv(1), b"")
        self.assertLess(time.monotonic() - started, 30)

    def test_oversized_and_malformed_requests_are_refused(self):
        self.serve()
        chunked = self.head("Append", 0).replace("Content-Length: 0", "Transfer-Encoding: chunked")
        for start, status in (
            (self.head("Append", 32 * 2**20 + 1), 413),
            (chunked + "ffffffff\r\n", 413),
            (f"GET /?{'a' * 40_000} HTTP/1.1\r\nHost: localhost\r\n\r\n", 431),
            (self.head("GetStatus", 0, f"Long: {'a' * 1000}\r\n" * 40), 431),
            ("GET / HTTP/1.1\r\nHost: localhost\r\nHost: other\r\n\r\n", 400),
            ("hello\r\n\r\n", 400),
        ):
            self.assertEqual(self.answer_on(self.send(start)).status, status, start[:40])
        self.assertEqual(self.get(SERVICE + "Append", {}, "POST", b" " * 40 * 2**20).status, 413)
        padded = self.send(self.head("GetStatus", 20 * 2**20, "Expect: 100-continue\r\n"))
        self.assertIn(b"100 Continue", padded.recv(100))
        padded.sendall(b"{}".ljust(20 * 2**20))
        self.assertEqual(self.answer_on(padded).status, 200)

    def test_connections_beyond_the_limit_are_told_so(self):
        self.serve()
        held = [self.send("") for _ in range(256)]
        self.assertEqual(self.get("/api/status").json["code"], "resource_exhausted")
        for link in held:
            link.close()
        self.await_that(lambda: self.get("/api/status").status == 200)

    def test_large_bodies_beyond_the_limit_leave_room_for_small_ones(self):
        self.serve()
        large = self.head("GetStatus", 2**21, "Expect: 100-continue\r\n")
        for _ in range(16):
            self.assertIn(b"100 Continue", self.send(large).recv(100))
        self.assertEqual(self.answer_on(self.send(large)).status, 429)
        self.assertEqual(self.post("GetStatus", {}).status, 200)

    def await_that(self, holds):
        deadline = time.monotonic() + 20
        while not holds():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)

    def test_long_work_tells_its_progress_and_ends_when_its_caller_leaves(self):
        self.open()
        request = json.dumps(LONG)
        link = self.send(self.head("GetForecast", len(request), "Accrete-Work: mine\r\n") + request)
        self.await_that(lambda: "total" in self.get("/progress?work=mine").json)
        self.assertEqual(self.get("/progress?work=another").json, {})
        link.shutdown(socket.SHUT_WR)
        self.assertEqual(self.answer_on(link).json["code"], "canceled")
        self.await_that(lambda: self.get("/progress?work=mine").json == {})
