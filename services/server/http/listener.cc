#include "services/server/http/listener.h"

#include <fmt/core.h>
#include <poll.h>

#include <algorithm>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/chunk_encode.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <condition_variable>
#include <list>
#include <optional>
#include <thread>
#include <utility>

#include "services/server/grpc/desk.h"
#include "services/server/http/tls.h"
#include "services/server/runtime/log.h"

namespace accrete {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using boost::system::error_code;
using Tcp = asio::ip::tcp;

// A socket as the blocking stream that Beast asks for, with or without TLS, and with a deadline.
class Wire {
 public:
  [[nodiscard]] Tcp::socket& socket() { return socket_; }
  void Allow(std::chrono::seconds time) { deadline_ = std::chrono::steady_clock::now() + time; }

  // Returns the names of the client's certificate. Throws Abandoned.
  std::vector<std::string> StartTls(SSL_CTX* context) {
    // Asio takes one reference over.
    SSL_CTX_up_ref(context);
    asio::ssl::context shared(context);
    const SSL* connection = tls_.emplace(socket_, shared).native_handle();
    error_code error;
    Await(error, [&](auto done) {
      tls_->async_handshake(asio::ssl::stream_base::server,
                            [done](error_code result) { done(result, 0); });
    });
    if (error) throw Abandoned();
    return PeerNames(connection);
  }

  // NOLINTBEGIN(readability-identifier-naming): Asio's names.
  size_t read_some(const auto& buffers, error_code& error) {
    const asio::mutable_buffer first = *asio::buffer_sequence_begin(buffers);
    return Await(error, [&](auto done) {
      tls_ ? tls_->async_read_some(first, done) : socket_.async_read_some(first, done);
    });
  }
  size_t write_some(const auto& buffers, error_code& error) {
    // In one piece, since each would be a packet of its own.
    std::string bytes(asio::buffer_size(buffers), '\0');
    asio::buffer_copy(asio::buffer(bytes), buffers);
    return Write(bytes, error);
  }
  // Beast requires these, and never calls them.
  template <typename Buffers>
  size_t read_some(const Buffers& buffers);
  template <typename Buffers>
  size_t write_some(const Buffers& buffers);
  // NOLINTEND(readability-identifier-naming)

  // Closing with input unread would reset the connection, and the caller might never see why.
  void Linger() {
    error_code error;
    Allow(std::chrono::seconds(2));
    if (tls_) {
      // So that it only says that it ends, and awaits no reply.
      SSL_set_shutdown(tls_->native_handle(), SSL_RECEIVED_SHUTDOWN);
      Await(error, [&](auto done) {
        tls_->async_shutdown([done](error_code result) { done(result, 0); });
      });
      tls_.reset();
    }
    socket_.shutdown(Tcp::socket::shutdown_send, error);
    for (std::string unread(1 << 16, '\0'); !error;) read_some(asio::buffer(unread), error);
  }

 private:
  using Done = std::function<void(error_code, size_t)>;

  size_t Write(std::string_view bytes, error_code& error) {
    const asio::const_buffer all(bytes.data(), bytes.size());
    return Await(error, [&](auto done) {
      tls_ ? asio::async_write(*tls_, all, done) : asio::async_write(socket_, all, done);
    });
  }

  size_t Await(error_code& error, const std::function<void(Done)>& start) {
    std::optional<size_t> count;
    start([&](error_code result, size_t bytes) {
      error = result;
      count = bytes;
    });
    io_.restart();
    io_.run_until(deadline_);
    if (count) return *count;
    // TLS may go on from one step to another.
    for (error_code ignored; !count; io_.poll()) {
      socket_.cancel(ignored);
      io_.restart();
    }
    error = asio::error::timed_out;
    return 0;
  }

  asio::io_context io_{1};
  Tcp::socket socket_{io_};
  std::optional<asio::ssl::stream<Tcp::socket&>> tls_;
  std::chrono::steady_clock::time_point deadline_;
};

class HttpConnection final : public Exchange {
 public:
  [[nodiscard]] Tcp::socket& socket() { return wire_.socket(); }

  // `idle` is told when it starts and stops waiting for a request, and says whether to go on.
  void Run(SSL_CTX* tls, const Listener::Handlers& handlers, bool has_room,
           const std::function<bool(bool)>& idle) {
    error_code error;
    const Tcp::endpoint remote = socket().remote_endpoint(error);
    peer_ = fmt::format("{}:{}", remote.address().to_string(), remote.port());
    socket().set_option(Tcp::no_delay(true), error);
    wire_.Allow(HttpLimits::kToRead);
    if (tls != nullptr) certificate_names_ = wire_.StartTls(tls);
    for (bool more = true; more && idle(true); more = ended_ && reusable_) {
      try {
        if (!ReadHead() || !idle(false)) return;
        if (!has_room) {
          throw HttpRefusal(
              429, "resource_exhausted",
              fmt::format("the server is at its limit of {} connections; try again shortly",
                          HttpLimits::kConnections));
        }
        wants_more_ = parser_->keep_alive();
        handlers.answer(*this);
      } catch (const HttpRefusal& refusal) {
        handlers.refuse(*this, refusal);
      }
    }
    if (ended_) wire_.Linger();
  }

  [[nodiscard]] std::string_view method() const override {
    return IsHead() ? "GET" : ViewOf(parser_->get().method_string());
  }
  [[nodiscard]] std::string_view target() const override { return ViewOf(parser_->get().target()); }
  [[nodiscard]] std::string_view Header(std::string_view name) const override {
    const boost::beast::string_view key(name.data(), name.size());
    if (parser_->get().count(key) > 1)
      throw HttpRefusal(400, "invalid_argument",
                        fmt::format("the header {} is given twice; remove one", name));
    return ViewOf(parser_->get()[key]);
  }
  [[nodiscard]] const std::string& peer() const override { return peer_; }
  [[nodiscard]] const std::vector<std::string>& certificate_names() const override {
    return certificate_names_;
  }
  [[nodiscard]] bool HasLeft() const override {
    pollfd watched{.fd = wire_.socket().native_handle(), .events = POLLRDHUP};
    return poll(&watched, 1, 0) > 0;
  }

  std::string ReadBody() override {
    if (!parser_->is_done() &&
        boost::beast::iequals(parser_->get()[http::field::expect], "100-continue"))
      Write(asio::buffer(std::string_view("HTTP/1.1 100 Continue\r\n\r\n")));
    std::string& body = parser_->get().body();
    for (size_t allowed = 0; !parser_->is_done();) {
      if (body.size() >= allowed) {
        allowed = body.size() + (1U << 20U);
        wire_.Allow(HttpLimits::kToRead);
      }
      error_code error;
      http::read_some(wire_, buffer_, *parser_, error);
      if (error) Refuse(error);
    }
    return std::move(body);
  }

  void Send(const HttpHead& head, std::string_view body) override {
    WriteHead(head, body.size());
    SendPiece(body);
    End();
  }
  void Begin(const HttpHead& head) override { WriteHead(head, std::nullopt); }
  void SendPiece(std::string_view piece) override {
    constexpr size_t kAtOnce = 256 << 10;
    for (; !piece.empty() && !IsHead(); piece.remove_prefix(std::min(kAtOnce, piece.size()))) {
      const auto some = asio::buffer(piece.substr(0, kAtOnce));
      chunked_ ? Write(http::make_chunk(some)) : Write(some);
    }
  }
  void End() override {
    if (chunked_ && !IsHead()) Write(http::make_chunk_last());
    ended_ = true;
  }
  [[nodiscard]] bool answered() const override { return answered_; }

 private:
  static std::string_view ViewOf(boost::beast::string_view text) {
    return {text.data(), text.size()};
  }
  [[nodiscard]] bool IsHead() const { return parser_->get().method() == http::verb::head; }

  [[noreturn]] static void Refuse(error_code error) {
    if (error == asio::error::timed_out) {
      throw HttpRefusal(
          408, "deadline_exceeded",
          fmt::format("the request came too slowly; send its head, and each MiB, within {} seconds",
                      HttpLimits::kToRead.count()));
    }
    if (error == http::error::header_limit || error == http::error::buffer_overflow) {
      throw HttpRefusal(431, "resource_exhausted",
                        fmt::format("the address and headers are longer than {} bytes; use POST",
                                    HttpLimits::kHeadBytes));
    }
    if (error == http::error::body_limit) {
      throw HttpRefusal(413, "resource_exhausted",
                        fmt::format("the request is larger than {} bytes; send less at a time",
                                    Desk::kMaxRequestBytes));
    }
    if (error.category() != make_error_code(http::error::bad_method).category() ||
        error == http::error::partial_message)
      throw Abandoned();
    throw HttpRefusal(400, "invalid_argument", "the request is not HTTP/1.1: " + error.message());
  }

  // Returns false if none came.
  bool ReadHead() {
    answered_ = ended_ = wants_more_ = false;
    parser_.emplace().header_limit(HttpLimits::kHeadBytes);
    parser_->body_limit(Desk::kMaxRequestBytes);
    wire_.Allow(HttpLimits::kToRead);
    error_code error;
    http::read_header(wire_, buffer_, *parser_, error);
    if (error && !parser_->got_some()) return false;
    if (error) Refuse(error);
    return true;
  }

  void WriteHead(const HttpHead& head, std::optional<size_t> size) {
    answered_ = true;
    // HTTP/1.0 has no chunks, so there the end of the connection ends the answer.
    chunked_ = !size && parser_->get().version() >= 11;
    reusable_ = wants_more_ && parser_->is_done() && (size || chunked_);
    http::response<http::empty_body> response;
    response.result(static_cast<unsigned>(head.status));
    response.set(http::field::content_type, head.content_type);
    for (const auto& [name, value] : head.headers) response.insert(name, value);
    response.keep_alive(reusable_);
    if (size) response.content_length(*size);
    if (chunked_) response.chunked(true);
    http::response_serializer<http::empty_body> serializer(response);
    wire_.Allow(HttpLimits::kToWrite);
    error_code error;
    http::write_header(wire_, serializer, error);
    if (error) throw Abandoned();
  }

  void Write(const auto& buffers) {
    wire_.Allow(HttpLimits::kToWrite);
    error_code error;
    wire_.write_some(buffers, error);
    if (error) throw Abandoned();
  }

  mutable Wire wire_;
  boost::beast::flat_buffer buffer_{4 * HttpLimits::kHeadBytes};
  std::optional<http::request_parser<http::string_body>> parser_;
  std::string peer_;
  std::vector<std::string> certificate_names_;
  bool wants_more_ = false;
  bool answered_ = false;
  bool chunked_ = false;
  bool ended_ = false;
  bool reusable_ = false;
};

}  // namespace

class Listener::Impl {
 public:
  Impl(const ServerOptions& options, Handlers handlers)
      : handlers_(std::move(handlers)), tls_(options) {
    const std::string& address = options.http;
    const std::string host = address.substr(0, address.rfind(':'));
    try {
      const std::string bare = host == "localhost"     ? "127.0.0.1"
                               : host.starts_with('[') ? host.substr(1, host.size() - 2)
                                                       : host;
      acceptor_ = Tcp::acceptor(
          io_,
          Tcp::resolver(io_).resolve(bare, address.substr(host.size() + 1)).begin()->endpoint());
    } catch (const boost::system::system_error& error) {
      throw Failure(fmt::format("cannot listen on {} ({}); check that the port is free", address,
                                error.code().message()));
    }
    url_ = fmt::format("{}://{}:{}/", options.tls_key.empty() ? "http" : "https", host,
                       acceptor_.local_endpoint().port());
    accepting_ = std::thread([this] { Accept(); });
  }

  ~Impl() {
    std::unique_lock lock(mutex_);
    stopping_ = true;
    shutdown(acceptor_.native_handle(), SHUT_RDWR);
    const auto cut = [&](bool busy_too) {
      for (Served& one : served_) {
        if (one.connection && (one.idle || busy_too))
          shutdown(one.connection->socket().native_handle(), SHUT_RDWR);
      }
    };
    cut(false);
    ended_.wait_for(lock, std::chrono::seconds(5), [&] { return open_ == 0; });
    cut(true);
    lock.unlock();
    accepting_.join();
    for (Served& one : served_) one.thread.join();
  }
  Impl(const Impl&) = delete;
  Impl& operator=(const Impl&) = delete;

  [[nodiscard]] const std::string& url() const { return url_; }

 private:
  struct Served {
    // Null once it has ended.
    std::unique_ptr<HttpConnection> connection;
    bool idle = true;
    std::thread thread;
  };

  void Accept() {
    while (true) {
      try {
        auto connection = std::make_unique<HttpConnection>();
        error_code error;
        acceptor_.accept(connection->socket(), error);
        const std::lock_guard lock(mutex_);
        if (stopping_) return;
        if (error) throw Failure(error.message());
        Start(std::move(connection));
      } catch (const std::exception& failure) {
        LogLine(Level::kWarning, "cannot take a connection", {{"error", failure.what()}});
        std::unique_lock lock(mutex_);
        if (ended_.wait_for(lock, std::chrono::milliseconds(200), [&] { return stopping_; }))
          return;
      }
    }
  }

  // A few beyond the limit are told why they are refused.
  void Start(std::unique_ptr<HttpConnection> connection) {
    served_.remove_if([](Served& one) {
      if (!one.connection) one.thread.join();
      return !one.connection;
    });
    if (open_ >= HttpLimits::kConnections + 32) return;
    std::list<Served> added(1);
    Served& one = added.front();
    one.connection = std::move(connection);
    one.thread = std::thread(
        [this, &one, tls = tls_.Current(), has_room = open_ < HttpLimits::kConnections] {
          Serve(one, tls.get(), has_room);
        });
    served_.splice(served_.end(), added);
    ++open_;
  }

  void Serve(Served& one, SSL_CTX* tls, bool has_room) {
    try {
      one.connection->Run(tls, handlers_, has_room, [&](bool idle) {
        const std::lock_guard lock(mutex_);
        one.idle = idle;
        return !stopping_;
      });
    } catch (const Abandoned&) {
      // There is no one to tell.
    } catch (const std::exception& failure) {
      LogLine(Level::kError, "a connection failed", {{"error", failure.what()}});
    }
    const std::lock_guard lock(mutex_);
    one.connection.reset();
    --open_;
    ended_.notify_all();
  }

  const Handlers handlers_;
  TlsContexts tls_;
  asio::io_context io_;
  Tcp::acceptor acceptor_{io_};
  std::string url_;
  std::thread accepting_;
  std::mutex mutex_;
  std::condition_variable ended_;
  std::list<Served> served_;
  size_t open_ = 0;
  bool stopping_ = false;
};

Listener::Listener(const ServerOptions& options, Handlers handlers)
    : impl_(std::make_unique<Impl>(options, std::move(handlers))) {}

Listener::~Listener() = default;

const std::string& Listener::url() const { return impl_->url(); }

}  // namespace accrete
