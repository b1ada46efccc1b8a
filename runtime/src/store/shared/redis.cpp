// redis://[user:password@]host:port[/database], through hiredis.

#include <fcntl.h>
#include <hiredis/hiredis.h>
#include <memoize/lasting.h>
#include <pthread.h>

#include <cstring>
#include <initializer_list>

#include "store/shared/address.h"
#include "store/shared/drivers.h"
#include "support/kernel.h"
#include "support/library.h"
#include "support/system.h"

namespace memoize::runtime {
namespace {

// The layout of its structures differs from one name to the next.
constexpr const char* kLibraryName = "libhiredis.so." MEMOIZE_TEXT(HIREDIS_SONAME);

struct {
  decltype(&redisConnectWithTimeout) connect;
  decltype(&redisSetTimeout) set_timeout;
  decltype(&redisFree) free;
  decltype(&redisAppendCommandArgv) append;
  decltype(&redisBufferWrite) write;
  decltype(&redisBufferRead) read;
  decltype(&redisGetReplyFromReader) take_reply;
  decltype(&freeReplyObject) free_reply;
  bool is_loaded;
} api;

void load() {
  Library library(kLibraryName);
  library.find(api.connect, "redisConnectWithTimeout");
  library.find(api.set_timeout, "redisSetTimeout");
  library.find(api.free, "redisFree");
  library.find(api.append, "redisAppendCommandArgv");
  library.find(api.write, "redisBufferWrite");
  library.find(api.read, "redisBufferRead");
  library.find(api.take_reply, "redisGetReplyFromReader");
  library.find(api.free_reply, "freeReplyObject");
  api.is_loaded = library.finish();
}

using Words = std::initializer_list<std::string_view>;

class Connection {
 public:
  explicit Connection(unsigned timeout_ms) : timeout_ms_(timeout_ms) {}
  Connection(const Connection&) = delete;
  ~Connection() {
    if (context_) api.free(context_);
  }

  // Gives `sink` a reply that is a string.
  memoize_store_status run(Words words, memoize_store_sink* sink, memoize_store_problem* problem) {
    problem_ = problem;
    const memoize_store_status status = context_ ? MEMOIZE_STORE_DONE : connect();
    return status == MEMOIZE_STORE_DONE ? command(words, sink) : status;
  }

  RedisAddress address;

 private:
  memoize_store_status fail(const char* why, memoize_store_status status = MEMOIZE_STORE_ERROR) const {
    setProblem(problem_, "%s:%u: %s", address.server.host, address.server.port, why);
    return status;
  }

  memoize_store_status failInTransit() const {
    const bool is_late = context_->err == 0 || errno == EAGAIN || errno == ETIMEDOUT;
    return is_late ? fail("no answer in time", MEMOIZE_STORE_TIMEOUT) : fail(context_->errstr);
  }

  memoize_store_status connect() {
    const timeval timeout = {timeout_ms_ / 1000, timeout_ms_ % 1000 * 1000};
    errno = 0;
    context_ = api.connect(address.server.host, static_cast<int>(address.server.port), timeout);
    if (!context_) return fail(std::strerror(ENOMEM));
    if (context_->err != 0 || api.set_timeout(context_, timeout) != REDIS_OK) return failInTransit();
    kernel::fcntl(context_->fd, F_SETFD, FD_CLOEXEC);
    const std::string_view user(address.user, address.user_size);
    const std::string_view password(address.password, address.password_size);
    memoize_store_status status = MEMOIZE_STORE_DONE;
    if (!user.empty())
      status = command({"AUTH", user, password}, nullptr);
    else if (!password.empty())
      status = command({"AUTH", password}, nullptr);
    return status == MEMOIZE_STORE_DONE && address.database[0] ? command({"SELECT", address.database}, nullptr)
                                                               : status;
  }

  memoize_store_status command(Words words, memoize_store_sink* sink) {
    const char* texts[3];
    size_t sizes[3];
    int count = 0;
    for (const std::string_view word : words) {
      texts[count] = word.data();
      sizes[count++] = word.size();
    }
    // The socket's time-out is for each read or write, which a server that trickles would never reach.
    const uint64_t deadline = readClock() + 4 * kMillisecond * timeout_ms_;
    errno = 0;
    if (api.append(context_, count, texts, sizes) != REDIS_OK) return failInTransit();
    for (int is_sent = 0; !is_sent;) {
      if (api.write(context_, &is_sent) != REDIS_OK || (!is_sent && readClock() > deadline)) return failInTransit();
    }
    void* opaque = nullptr;
    while (!opaque) {
      if (readClock() > deadline || api.read(context_) != REDIS_OK || api.take_reply(context_, &opaque) != REDIS_OK)
        return failInTransit();
    }
    const memoize_store_status status = interpret(*static_cast<const redisReply*>(opaque), *words.begin(), sink);
    api.free_reply(opaque);
    return status;
  }

  memoize_store_status interpret(const redisReply& reply, std::string_view verb, memoize_store_sink* sink) const {
    if (reply.type == REDIS_REPLY_ERROR) {
      // A server that does not know a command repeats its arguments.
      return fail(verb == "AUTH" ? "the user or the password was refused" : reply.str);
    }
    if (reply.type == (sink ? REDIS_REPLY_STRING : REDIS_REPLY_STATUS)) {
      if (sink) sink->append(sink, reply.str, reply.len);
      return MEMOIZE_STORE_DONE;
    }
    return sink && reply.type == REDIS_REPLY_NIL ? MEMOIZE_STORE_MISS : fail("an unexpected reply");
  }

  const unsigned timeout_ms_;
  redisContext* context_ = nullptr;
  memoize_store_problem* problem_ = nullptr;
};

void* open(const char* address, unsigned timeout_ms, memoize_store_problem* problem) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  auto* const connection = api.is_loaded ? create<Connection>(timeout_ms) : nullptr;
  if (!connection) {
    setProblem(problem, "cannot load %s", kLibraryName);
    return nullptr;
  }
  if (parseRedisAddress(address, connection->address, problem)) return connection;
  destroy(connection);
  return nullptr;
}

void close(void* connection) { destroy(static_cast<Connection*>(connection)); }

memoize_store_status get(void* connection, const char* key, memoize_store_sink* sink, memoize_store_problem* problem) {
  return static_cast<Connection*>(connection)->run({"GET", key}, sink, problem);
}

memoize_store_status put(void* connection, const char* key, const void* data, memoize_size bytes,
                         memoize_store_problem* problem) {
  return static_cast<Connection*>(connection)
      ->run({"SET", key, {static_cast<const char*>(data), bytes}}, nullptr, problem);
}

}  // namespace

// Larger values would hold up the server's other clients, and strain the time-out.
const memoize_store_driver kRedisDriver = {"redis", 1 << 20, open, close, get, put, nullptr};

}  // namespace memoize::runtime
