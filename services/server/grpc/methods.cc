// Binds the methods of the service to gRPC. Requests come as bytes, for gRPC would answer one that
// it cannot parse without saying why, and would take one in a stream for the stream's end.
#include <fmt/core.h>
#include <grpcpp/impl/rpc_service_method.h>
#include <grpcpp/support/method_handler.h>

#include <charconv>
#include <chrono>

#include "services/engine/draft.h"
#include "services/events/content.h"
#include "services/events/unparsable.h"
#include "services/server/grpc/ledger_service.h"
#include "services/server/grpc/status.h"
#include "services/server/runtime/log.h"

namespace accrete {
namespace {

using grpc::ByteBuffer;
using grpc::ServerContext;
using grpc::internal::RpcMethod;

[[noreturn]] void RefuseUnparsable(const ByteBuffer& buffer,
                                   const google::protobuf::Descriptor& type) {
  grpc::Slice bytes;
  std::optional<std::string> problem;
  if (buffer.DumpToSingleSlice(&bytes).ok())
    problem =
        FieldThatFailsToParse({reinterpret_cast<const char*>(bytes.begin()), bytes.size()}, type);
  if (!problem)
    throw BadInput("the request is not an " + type.full_name() + "; check the client's protos");
  constexpr std::string_view kEvents = "events[";
  if (!problem->starts_with(kEvents)) throw BadInput(*problem);
  size_t index = 0;
  const char* end =
      std::from_chars(problem->data() + kEvents.size(), problem->data() + problem->size(), index)
          .ptr;
  throw Refused({{index, Refusal::Kind::kMalformed,
                  fmt::format("{}{}", end[1] == '.' ? "" : "it ", end + 2)}});
}

// A filter that this version does not know would be ignored, and give a wrong answer.
template <typename Request>
Request Parsed(const ByteBuffer& buffer) {
  Request request;
  ByteBuffer consumed = buffer;
  if (!grpc::SerializationTraits<Request>::Deserialize(&consumed, &request).ok())
    RefuseUnparsable(buffer, *Request::descriptor());
  // An append's refusal names the event.
  if constexpr (!std::is_same_v<Request, v1::AppendRequest>) RefuseUnknownFields(request);
  return request;
}

}  // namespace

void LedgerService::Bind(const char* method, RpcMethod::RpcType type,
                         grpc::internal::MethodHandler* handler) {
  const std::string& path =
      paths_.emplace_back(fmt::format("/{}/{}", v1::LedgerService::service_full_name(), method));
  AddMethod(new grpc::internal::RpcServiceMethod(path.c_str(), type, handler));
}

template <typename Request, typename Response>
void LedgerService::Bind(const char* method,
                         Response (LedgerService::*answer)(const Call&, const Request&)) {
  const auto handle = [=, this](auto*, ServerContext* context, const ByteBuffer* bytes,
                                Response* response) {
    return Serve(method, *context, [&] {
      const Call call = router_.Identify(*context);
      *response = (this->*answer)(call, Parsed<Request>(*bytes));
    });
  };
  Bind(method, RpcMethod::NORMAL_RPC,
       new grpc::internal::RpcMethodHandler<LedgerService, ByteBuffer, Response>(handle, this));
  unary_[method] = [=, this](const Call& call, const google::protobuf::Message& request,
                             google::protobuf::Message& response) {
    dynamic_cast<Response&>(response) =
        (this->*answer)(call, dynamic_cast<const Request&>(request));
  };
}

void LedgerService::Invoke(const Call& call, const std::string& method,
                           const google::protobuf::Message& request,
                           google::protobuf::Message& response) {
  RequireRunning();
  unary_.at(method)(call, request, response);
}

template <typename Request, typename Response>
void LedgerService::Bind(const char* method,
                         void (LedgerService::*answer)(const Call&, const Request&,
                                                       grpc::ServerWriter<Response>&)) {
  const auto handle = [=, this](auto*, ServerContext* context, const ByteBuffer* bytes,
                                grpc::ServerWriter<Response>* stream) {
    return Serve(method, *context, [&] {
      const Call call = router_.Identify(*context);
      const Place place(streams_);
      (this->*answer)(call, Parsed<Request>(*bytes), *stream);
    });
  };
  Bind(method, RpcMethod::SERVER_STREAMING,
       new grpc::internal::ServerStreamingHandler<LedgerService, ByteBuffer, Response>(handle,
                                                                                       this));
}

void LedgerService::BindAppendStream() {
  using Stream = grpc::ServerReaderWriter<v1::AppendResponse, ByteBuffer>;
  const auto handle = [this](auto*, ServerContext* context, Stream* stream) {
    return Serve("AppendStream", *context, [&] {
      const Call call = router_.Identify(*context);
      const Place place(streams_);
      // The next request is not read until this one is stored, so flow control slows the sender.
      for (ByteBuffer bytes; stream->Read(&bytes);) {
        RequireRunning();
        if (!stream->Write(StoreAnywhere(call, Parsed<v1::AppendRequest>(bytes), true)))
          throw Abandoned();
      }
      call.RequireWanted();
    });
  };
  Bind("AppendStream", RpcMethod::BIDI_STREAMING,
       new grpc::internal::BidiStreamingHandler<LedgerService, ByteBuffer, v1::AppendResponse>(
           handle, this));
}

LedgerService::LedgerService(Writer& writer, const Router& router, Metrics& metrics,
                             const Shutdown& shutdown, std::optional<SigningKey> signing_key)
    : writer_(writer),
      router_(router),
      metrics_(metrics),
      shutdown_(shutdown),
      signing_key_(std::move(signing_key)) {
#define ACCRETE_BIND(Name) Bind(#Name, &LedgerService::Name);
  ACCRETE_QUERIES(ACCRETE_BIND)
  ACCRETE_BIND(Append)
  ACCRETE_BIND(Consolidate)
  ACCRETE_BIND(SignHead)
  ACCRETE_BIND(ResumeFeeds)
  ACCRETE_BIND(WatchEntries)
  ACCRETE_BIND(GetSnapshot)
  BindAppendStream();
}

grpc::Status LedgerService::Serve(const char* method, const ServerContext& context,
                                  const std::function<void()>& work) {
  grpc::Status status;
  try {
    RequireRunning();
    work();
  } catch (...) {
    status = CurrentStatus();
  }
  if (status.error_code() == grpc::CANCELLED &&
      context.deadline() <= std::chrono::system_clock::now()) {
    status = {grpc::DEADLINE_EXCEEDED, "the deadline passed"};
  }
  if (status.error_code() == grpc::UNAUTHENTICATED ||
      status.error_code() == grpc::PERMISSION_DENIED) {
    LogLine(Level::kWarning, "call denied",
            {{"method", method}, {"peer", context.peer()}, {"reason", status.error_message()}});
  }
  metrics_.CountCall(method, CodeName(status.error_code()));
  return status;
}

}  // namespace accrete
