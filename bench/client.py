"""Times calls to a server, from the first byte sent to the answer parsed."""

import random
import time
from collections.abc import Callable
from typing import Any

import grpc
from accrete.v1 import append_pb2, events_pb2, queries_pb2, service_pb2_grpc
from google.protobuf import json_format


class Client:
    def __init__(self, address: str) -> None:
        channel = grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)])
        self.stub = service_pb2_grpc.LedgerServiceStub(channel)

    def status(self) -> Any:
        return self.stub.GetStatus(queries_pb2.GetStatusRequest()).books[0]

    def trial_balances(self, more: Callable[[int], bool]) -> list[float]:
        """The sorted seconds of trial balances at random dates and commits, while `more` holds."""
        dice = random.Random(1)
        head = self.status().basis.commit
        times: list[float] = []
        while more(len(times)):
            request = queries_pb2.GetBalancesRequest(as_of=f"2021-{dice.randint(1, 12):02}-28")
            request.knowledge.commit = dice.randint(1, head)
            start = time.perf_counter()
            answer = self.stub.GetBalances(request)
            times.append(time.perf_counter() - start)
            assert answer.balances
        return sorted(times)

    def policy_seconds(self, policy: str) -> float:
        """Until all the entries of a policy have come."""
        request = queries_pb2.ListEntriesRequest()
        request.filter.policy = policy
        start = time.perf_counter()
        answer = self.stub.ListEntries(request)
        seconds = time.perf_counter() - start
        assert answer.entries and not answer.next_page_token
        return seconds

    def append(self, event: dict[str, Any]) -> Any:
        """Gives the receipt."""
        parsed = json_format.ParseDict(event, events_pb2.Event())
        return self.stub.Append(append_pb2.AppendRequest(events=[parsed])).receipts[0]

    def correct(self, event: dict[str, Any]) -> float:
        """The seconds until a late event is stored, with the corrections that it calls for."""
        start = time.perf_counter()
        receipt = self.append(event)
        seconds = time.perf_counter() - start
        assert receipt.stored == 1 and receipt.entries > 12
        return seconds
