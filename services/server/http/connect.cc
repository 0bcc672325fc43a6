#include "services/server/http/connect.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <array>
#include <charconv>

#include "accrete/v1/service.pb.h"
#include "ledger/base/typed_text.h"
#include "services/events/content.h"
#include "services/events/json.h"
#include "services/events/unparsable.h"
#include "services/server/grpc/status.h"

namespace accrete {
namespace {

using google::protobuf::Message;

constexpr const char* kJson = "application/json";
constexpr const char* kProto = "application/proto";

const google::protobuf::ServiceDescriptor& TheService() {
  return *v1::WatchEntriesRequest::descriptor()->file()->service(0);
}

std::unique_ptr<Message> Blank(const google::protobuf::Descriptor* type) {
  return std::unique_ptr<Message>(
      google::protobuf::MessageFactory::generated_factory()->GetPrototype(type)->New());
}

// No form of a page can send either type, and no script of another site may.
std::string CodecOf(const Exchange& exchange) {
  const std::string_view header = exchange.Header("Content-Type");
  std::string type =
      absl::AsciiStrToLower(std::string(Trimmed(header.substr(0, header.find(';')))));
  if (type != kJson && type != kProto) {
    throw HttpRefusal(
        415, "invalid_argument",
        fmt::format("the content type is \"{:.60}\"; send {} or {}", type, kJson, kProto),
        {{"Accept-Post", fmt::format("{}, {}", kJson, kProto)}});
  }
  if (const std::string_view coding = exchange.Header("Content-Encoding");
      !coding.empty() && coding != "identity")
    throw HttpRefusal(501, "unimplemented", "the request is compressed; send it as identity",
                      {{"Accept-Encoding", "identity"}});
  if (const std::string_view version = exchange.Header("Connect-Protocol-Version");
      !version.empty() && version != "1")
    throw BadInput("Connect-Protocol-Version is unknown; send 1");
  return type;
}

void ReadProto(const std::string& bytes, Message& request) {
  const auto& type = *request.GetDescriptor();
  if (!request.ParseFromString(bytes))
    throw BadInput(
        FieldThatFailsToParse(bytes, type)
            .value_or("the request is not an " + type.full_name() + "; check the client's protos"));
  // An append's refusal names the event.
  if (&type != v1::AppendRequest::descriptor()) RefuseUnknownFields(request);
}

}  // namespace

std::optional<std::string> MethodAt(const std::string& path) {
  const std::string prefix = "/" + TheService().full_name() + "/";
  if (!path.starts_with(prefix)) return std::nullopt;
  const std::string name = path.substr(prefix.size());
  const google::protobuf::MethodDescriptor* method = TheService().FindMethodByName(name);
  if (method == nullptr) {
    std::vector<std::string> names(static_cast<size_t>(TheService().method_count()));
    for (int i = 0; std::string & known : names) known = TheService().method(i++)->name();
    throw HttpRefusal(404, "unimplemented",
                      fmt::format("\"{:.60}\" is not a method{}; service.proto lists them", name,
                                  DidYouMean(name, names)));
  }
  if (method->client_streaming() || method->server_streaming())
    throw HttpRefusal(501, "unimplemented", name + " is a stream; call it over gRPC");
  return name;
}

std::optional<std::chrono::milliseconds> TimeoutOf(const Exchange& exchange) {
  const std::string_view text = exchange.Header("Connect-Timeout-Ms");
  if (text.empty()) return std::nullopt;
  uint64_t count = 0;
  if (text.size() > 10 || std::from_chars(text.begin(), text.end(), count).ptr != text.end())
    throw BadInput("Connect-Timeout-Ms is not a number of milliseconds; write up to 10 digits");
  return std::chrono::milliseconds(count);
}

ConnectAnswer AnswerConnect(Desk& desk, const Call& call, const std::string& method,
                            Exchange& exchange) {
  const std::string codec = CodecOf(exchange);
  const google::protobuf::MethodDescriptor& described = *TheService().FindMethodByName(method);
  const std::unique_ptr<Message> request = Blank(described.input_type());
  const std::unique_ptr<Message> response = Blank(described.output_type());
  if (const std::string body = exchange.ReadBody(); codec == kProto) {
    ReadProto(body, *request);
  } else if (body.empty()) {
    throw BadInput("the request has no body; send an object, which may be {}");
  } else {
    JsonReader(Desk::kMaxRequestBytes).Read(body, *request);
  }
  desk.Invoke(call, method, *request, *response);
  return {codec, codec == kJson ? ToJson(*response) : response->SerializeAsString()};
}

HttpRefusal CurrentRefusal() {
  // By the number of gRPC's code.
  constexpr std::array kStatuses = {200, 499, 500, 400, 504, 404, 409, 403, 429,
                                    400, 409, 400, 501, 500, 503, 500, 401};
  try {
    throw;
  } catch (const HttpRefusal& refusal) {
    return refusal;
  } catch (...) {
    const grpc::Status status = CurrentStatus();
    const grpc::StatusCode code = status.error_code();
    return {kStatuses.at(static_cast<size_t>(code)),
            code == grpc::CANCELLED ? "canceled" : absl::AsciiStrToLower(CodeName(code)),
            status.error_message()};
  }
}

}  // namespace accrete
