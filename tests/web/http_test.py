"""The commands under /api, and the service's methods in the Connect protocol."""

import json
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlencode

from insurer import HOSTILE, event, run
from serving import SERVICE, Served

YEAR = [("from", "2022-01-01"), ("as-of", "2022-12-31")]
QUERIES = {
    "status": [("closes", "true")],
    "balances": [("by", "group,step"), ("known-at", "1"), ("by", "portfolio")],
    "consolidate": [("currency", "USD"), ("rate", "EUR=1.1"), ("as-of", "2022-12-31")],
    "groups": [("group", HOSTILE)],
    "group": [("group", "savings-2021")],
    "holdings": [("provisional", "true"), ("as-of", "2023-01-15")],
    "report": [("layout", "ifrs18"), ("period", "quarter")],
    "disclosures": [*YEAR, ("only", "by_component,ties")],
    "analysis": YEAR,
    "journal": [*YEAR, ("group", HOSTILE)],
    "compare": [("methods", "POSTED,LEVEL_YIELD+blend_with_current"), ("group", "savings-2021")],
    "sensitivities": [("shocks", "rates+100bp,equities-20%")],
    "forecast": [("until", "2023-12-31")],
    "checks": [("all", "true")],
    "search": [("text", "--store=/")],
    "breakdown": [("line", "profit"), ("within", f"group={HOSTILE}"), ("by", "entry")],
    "explain": [("entry", "1.400")],
    "diff": [("since", "1")],
    "pending": [],
    "feeds": [],
    "commits": [("since", "1")],
    "events": [("source", "investments")],
}
PREMIUM = event("late", "2022-06-01", premium_received={"group": "term-2021", "amount": "10.00"})


class Commands(Served):
    def assert_refused(self, path, status, words):
        answer = self.get(path)
        self.assertEqual(answer.status, status, path)
        self.assertIn(words, answer.json["message"])

    def test_every_query_gives_the_bytes_of_the_command_line(self):
        printed = {
            (name, form): self.ask(name, *(f"--{k}={v}" for k, v in flags), f"--format={form}")
            for name, flags in QUERIES.items()
            for form in ("csv", "json")
        }
        for start in self.open, self.serve:
            start()
            served = self.get("/api/unknown").json["message"].partition("use ")[2]
            self.assertCountEqual(served.split(", "), QUERIES)
            for (name, form), expected in printed.items():
                with self.subTest(name=name, form=form):
                    answer = self.get(
                        f"/api/{name}?{urlencode([*QUERIES[name], ('format', form)])}"
                    )
                    self.assertEqual(answer.body.decode(), expected)
                    self.assertIn(form, answer.headers["Content-Type"])
            self.assertEqual(self.get("/api/balances").body.decode(), self.ask("balances"))

    def test_a_flag_that_names_a_place_is_refused_whatever_the_command(self):
        self.serve()
        secret = self.folder / "secret.jsonl"
        secret.write_text("not for callers\n")
        for name in QUERIES:
            flags = re.findall(
                r"^  (?:\w+,)?--([\w-]+) (\S*(?:FILE|DIR|HOST))", self.ask(name, "--help"), re.M
            )
            self.assertLessEqual(
                {"store", "server", "token-file", "with"}, {flag for flag, _ in flags}
            )
            for flag, _ in flags:
                self.assert_refused(f"/api/{name}?{flag}={secret}", 400, "an address cannot name")
        for name in "ingest", "export", "reconcile", "workbook", "close-report", "extract":
            self.assert_refused(f"/api/{name}", 400, "a file")
        for name in "serve", "backup", "resume", "checkpoint", "verify", "generate", "../":
            self.assert_refused(f"/api/{name}", 404, "is not a query")

    def test_a_bad_address_is_told_what_to_mend(self):
        self.open()
        for query, status, words in (
            ("as_of=2022-12-31", 400, "did you mean as-of"),
            ("help", 400, "is not a flag"),
            ("--store=x", 400, "is not a flag"),
            ("group=&book=insurer", 400, "group is empty"),
            ("as-of=2022-02-30", 400, "does not exist"),
            ("as-of=2022-01-31&as-of=2022-02-28", 400, "--as-of"),
            ("provisional=perhaps", 400, "true or false"),
            ("format=xml", 400, "use table|csv|json"),
            ("group=%ff", 400, "UTF-8"),
            ("group=a%00", 400, "zero byte"),
            ("group=100%", 400, "%25"),
            ("book=insurer2", 404, "insurer"),
            ("known-at=99", 404, "commit"),
        ):
            self.assert_refused(f"/api/balances?{query}", status, words)
        self.assertEqual(self.get("/api/balances", method="POST").headers["Allow"], "GET, HEAD")

    def test_what_would_go_to_standard_error_comes_in_headers(self):
        curve = {"curve": "caf\u00e9", "points": [{"years": 1, "rate": 0.45}]}
        self.load([event("slip", "2022-12-31", curve_published=curve)])
        self.open()
        headers = self.get("/api/report?format=csv").headers
        notes = [unquote(note) for note in headers.get_all("Accrete-Note")]
        self.assertEqual(len(notes), int(headers["Accrete-Note-Count"]))
        self.assertTrue([note for note in notes if "caf\u00e9" in note and "45%" in note], notes)
        self.assertEqual(self.get("/api/checks").headers["Accrete-Exit-Status"], "1")

    def test_a_long_list_is_sent_as_it_comes(self):
        padding = "x" * 150
        cash = {"group": "term-2021", "amount": "1.00", "policy": padding}
        self.load(
            event(f"{padding}{n}", "2023-01-05", premium_received=cash) for n in range(22_000)
        )
        self.open()
        answer = self.get("/api/journal?format=csv")
        self.assertEqual(answer.headers["Transfer-Encoding"], "chunked")
        self.assertTrue(answer.body.decode() == self.ask("journal", "--format=csv"))

    def test_a_connection_serves_one_request_after_another(self):
        self.open()
        connection = self.connect()
        self.addCleanup(connection.close)
        sizes = []
        for method in "GET", "HEAD", "GET":
            connection.request(method, "/api/balances")
            response = connection.getresponse()
            sizes.append((len(response.read()), int(response.headers["Content-Length"])))
        whole = len(self.ask("balances"))
        self.assertEqual(sizes, [(whole, whole), (0, whole), (whole, whole)])

    def test_open_follows_a_writer_and_writes_nothing(self):
        self.open()
        self.load([PREMIUM])
        self.assertEqual(self.get("/api/status").body.decode(), self.ask("status"))
        for dry_run in False, True:
            answer = self.post("Append", {"events": [PREMIUM | {"id": "x"}], "dry_run": dry_run})
            self.assertEqual((answer.status, answer.json["code"]), (403, "permission_denied"))
        self.assertEqual(self.commit(), 3)
        for flags, words in ((["--http=0.0.0.0:0"], "accrete serve"), ([], "no store")):
            command = [self.server.args[0], "open", "--store", self.folder / "none", *flags]
            done = subprocess.run(command, capture_output=True, text=True, timeout=60)
            self.assertNotEqual(done.returncode, 0)
            self.assertIn(words, done.stderr)
        self.assertFalse((self.folder / "none").exists())


class Connect(Served):
    def test_every_unary_method_has_an_address(self):
        protos = Path(__file__).parents[2] / "proto/accrete/v1/service.proto"
        methods = re.findall(r"rpc (\w+)(\(.*)", protos.read_text())
        self.assertGreater(len(methods), 25)
        self.serve()
        for method, types in methods:
            answer = self.post(method, {})
            if "stream " in types:
                self.assertEqual((answer.status, answer.json["code"]), (501, "unimplemented"))
            else:
                self.assertIn(answer.status, (200, 400), method)
        self.assertEqual(self.post("GetBalance", {}).status, 404)

    def test_a_write_is_tried_stored_and_safe_to_repeat(self):
        self.serve("--metrics=127.0.0.1:0")
        request = {"events": [PREMIUM]}
        (tried,) = self.post("Append", request | {"dryRun": True}).json["receipts"]
        self.assertIn(
            {"account": "asset:cash", "balance": "10.00", "step": "premium"}, tried["movements"]
        )
        self.assertEqual(
            self.get(f"{SERVICE}Append?{urlencode({'message': json.dumps(request)})}").status, 405
        )
        self.assertEqual(self.commit(), 2)
        self.assertEqual(self.post("Append", request).json["receipts"][0]["stored"], "1")
        self.assertEqual(self.post("Append", request).json["receipts"][0]["duplicates"], "1")
        other = self.post("Append", {"events": [PREMIUM | {"date": "2022-06-02"}]})
        self.assertEqual((other.status, other.json["code"]), (409, "already_exists"))
        self.assertTrue(other.json["message"].startswith("events[0]:"))
        self.url = f"http://127.0.0.1:{self.listening['metrics_port']}"
        counted = f'accrete_http_requests_total{{code="ok",route="{SERVICE}Append",status="200"}} 3'
        self.assertIn(counted, self.get("/metrics").body.decode())

    def test_errors_have_the_codes_of_the_protocol(self):
        self.serve()
        for headers, request, status, code, words in (
            ({}, {"asOff": "2022-12-31"}, 400, "invalid_argument", "as_of"),
            ({}, [], 400, "invalid_argument", "object"),
            ({}, {"knowledge": {"book": "absent"}}, 404, "not_found", "absent"),
            ({"Content-Type": "text/plain"}, {}, 415, "invalid_argument", "application/json"),
            ({"Content-Encoding": "gzip"}, {}, 501, "unimplemented", "identity"),
            ({"Connect-Timeout-Ms": "soon"}, {}, 400, "invalid_argument", "milliseconds"),
            (
                {"Connect-Timeout-Ms": "100"},
                {"knowledge": {"min_commit": 9}},
                504,
                "deadline_exceeded",
                "deadline",
            ),
        ):
            answer = self.post("GetBalances", request, headers)
            self.assertEqual((answer.status, answer.json["code"]), (status, code))
            self.assertIn(words, answer.json["message"])

    def test_protobuf_gives_what_json_does(self):
        self.open()
        root = Path(__file__).parents[2] / "proto"
        run("protoc", "-I", root, f"--python_out={self.folder}", *root.glob("accrete/v1/*.proto"))
        sys.path.append(str(self.folder))
        from accrete.v1.queries_pb2 import GetBalancesRequest, GetBalancesResponse
        from google.protobuf.json_format import Parse

        request = GetBalancesRequest(as_of="2021-12-31").SerializeToString()
        binary = self.get(
            SERVICE + "GetBalances", {"Content-Type": "application/proto"}, "POST", request
        )
        expected = Parse(
            self.ask("balances", "--as-of=2021-12-31", "--format=json"), GetBalancesResponse()
        )
        self.assertEqual(GetBalancesResponse.FromString(binary.body), expected)
        self.assertEqual(
            Parse(self.post("GetBalances", {"asOf": "2021-12-31"}).body, GetBalancesResponse()),
            expected,
        )
