"""Sends a file of events to a server, and prints the balances that include them.

Usage: client.py HOST:PORT EVENTS.jsonl AS_OF

docs/service.md shows how to generate the `accrete.v1` modules.
"""

import sys
from pathlib import Path

import grpc
from accrete.v1 import append_pb2, events_pb2, journal_pb2, queries_pb2, service_pb2_grpc
from google.protobuf import json_format


def main(address: str, path: str, as_of: str) -> None:
    lines = Path(path).read_text(encoding="utf-8").splitlines()
    events = [json_format.Parse(line, events_pb2.Event()) for line in lines if line.strip()]

    # gRPC obeys proxy variables, even for this machine.
    with grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)]) as channel:
        ledger = service_pb2_grpc.LedgerServiceStub(channel)
        # Safe to repeat after a timeout: an event that is known changes nothing.
        response = ledger.Append(append_pb2.AppendRequest(events=events), timeout=60)

        for receipt in response.receipts:
            own_write = journal_pb2.Knowledge(
                book=receipt.basis.book, min_commit=receipt.basis.commit
            )
            request = queries_pb2.GetBalancesRequest(knowledge=own_write, as_of=as_of)
            answer = ledger.GetBalances(request, timeout=10)
            print(f"{answer.basis.book} at commit {answer.basis.commit}, as of {as_of}")
            for row in answer.balances:
                print(f"  {row.account:<44}{row.balance:>16}")


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*sys.argv[1:])
