// Prints a book's trial balance, as a server gives it.
#include <accrete/v1/service.grpc.pb.h>
#include <grpcpp/grpcpp.h>

#include <iostream>

int main(int count, char** words) {
  if (count != 4) {
    std::cerr << "usage: trial_balance HOST:PORT BOOK AS_OF\n";
    return 2;
  }
  // gRPC obeys proxy variables, even for this machine.
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  accrete::v1::LedgerService::Stub ledger(
      grpc::CreateCustomChannel(words[1], grpc::InsecureChannelCredentials(), arguments));

  accrete::v1::GetBalancesRequest request;
  request.mutable_knowledge()->set_book(words[2]);
  request.set_as_of(words[3]);
  accrete::v1::GetBalancesResponse response;
  grpc::ClientContext call;
  if (const grpc::Status status = ledger.GetBalances(&call, request, &response); !status.ok()) {
    std::cerr << status.error_message() << '\n';
    return 1;
  }
  for (const accrete::v1::Balance& row : response.balances())
    std::cout << row.account() << ',' << row.balance() << '\n';
  return 0;
}
