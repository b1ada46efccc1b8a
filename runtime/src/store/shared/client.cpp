#include "store/shared/client.h"

#include <sys/mman.h>
#include "support/kernel.h"

namespace memoize::runtime {
namespace {

struct BufferSink : memoize_store_sink {
  explicit BufferSink(Buffer& to) : memoize_store_sink{add}, buffer(to) {}
  static void add(memoize_store_sink* sink, const void* data, memoize_size bytes) {
    static_cast<BufferSink*>(sink)->buffer.append(data, bytes);
  }
  Buffer& buffer;
};

const char* textOf(memoize_store_problem& problem, memoize_store_status status) {
  problem.text[sizeof problem.text - 1] = '\0';
  return problem.text[0] ? problem.text : status == MEMOIZE_STORE_TIMEOUT ? "no answer in time" : "it failed";
}

// Doubles with each failure in a row, and leaves the program most of its time if failing is slow.
uint64_t pauseAfter(unsigned failures, uint64_t time_lost) {
  constexpr uint64_t kShortest = 50 * kMillisecond;
  constexpr uint64_t kLongestIfQuick = 2 * kSecond;
  const unsigned doublings = std::min(failures, 6U);
  return std::max(std::min(kShortest << doublings, kLongestIfQuick),
                  std::min(4 * time_lost << doublings, 60 * time_lost));
}

}  // namespace

void Client::warnOnce(const char* problem) {
  if (!has_warned_.exchange(true, std::memory_order_relaxed))
    warn("MEMOIZE_STORE: computing without the %s store: %s", driver_.scheme, problem);
}

bool Client::start() {
  memoize_store_problem problem{};
  void* const connection = driver_.open(address_, timeout_ms_, &problem);
  connection ? giveBack(connection) : warnOnce(textOf(problem, MEMOIZE_STORE_ERROR));
  return connection != nullptr;
}

void* Client::takeIdle() {
  const std::lock_guard guard(lock);
  if (witness_.isOpen() && !witness_.isStillOurs()) {
    witness_.close();
    for (; !idle_.empty(); idle_.pop()) announceKeptForEver(idle_.back());
  }
  if (idle_.empty()) return nullptr;
  void* const connection = idle_.back();
  idle_.pop();
  return connection;
}

void Client::giveBack(void* connection) {
  {
    const std::lock_guard guard(lock);
    if (!witness_.isOpen()) witness_.adopt(kernel::call(SYS_memfd_create, "memoize", MFD_CLOEXEC));
    idle_.push(connection);
    if (!idle_.empty() && idle_.back() == connection) return;
  }
  driver_.close(connection);
}

void Client::closeIdle() {
  while (void* const connection = takeIdle()) driver_.close(connection);
  const std::lock_guard guard(lock);
  if (idle_.empty()) witness_.close();
}

void Client::abandonConnections() {
  while (void* const connection = takeIdle()) announceKeptForEver(connection);
}

bool Client::isDown() const {
  const uint64_t retry_at = servers_[0].retry_at.load(std::memory_order_relaxed);
  return !driver_.server_of && retry_at != 0 && readClock() < retry_at;
}

// When a pause is over, one thread tries and the others keep away.
bool Client::mayTry(Health& health) const {
  uint64_t retry_at = health.retry_at.load(std::memory_order_relaxed);
  if (retry_at == 0) return true;
  const uint64_t now = readClock();
  return now >= retry_at && health.retry_at.compare_exchange_strong(retry_at, now + 2 * kMillisecond * timeout_ms_);
}

template <class Request>
memoize_store_status Client::send(const char* key, Request request) {
  memoize_store_problem problem{};
  void* connection = takeIdle();
  bool may_be_stale = connection != nullptr;
  if (!connection) connection = driver_.open(address_, timeout_ms_, &problem);
  if (!connection) return MEMOIZE_STORE_ERROR;
  Health& health = servers_[driver_.server_of ? driver_.server_of(connection, key) % servers_.size() : 0];
  if (!mayTry(health)) {
    giveBack(connection);
    return MEMOIZE_STORE_ERROR;
  }
  const uint64_t start = readClock();
  memoize_store_status status = MEMOIZE_STORE_ERROR;
  while (connection) {
    status = request(connection, &problem);
    if (status == MEMOIZE_STORE_DONE || status == MEMOIZE_STORE_MISS) {
      if (health.retry_at.load(std::memory_order_relaxed) != 0) health.retry_at = health.failures = 0;
      giveBack(connection);
      return status;
    }
    driver_.close(connection);
    // The server may have restarted, or dropped a connection that was idle.
    const bool retries = std::exchange(may_be_stale, false) && status == MEMOIZE_STORE_ERROR;
    connection = retries ? driver_.open(address_, timeout_ms_, &problem) : nullptr;
  }
  const uint64_t now = readClock();
  health.retry_at = now + pauseAfter(health.failures++, now - start);
  warnOnce(textOf(problem, status));
  return status;
}

memoize_store_status Client::get(const char* key, Buffer& value) {
  const size_t before = value.size();
  return send(key, [&](void* connection, memoize_store_problem* problem) {
    value.truncate(before);
    BufferSink sink(value);
    return driver_.get(connection, key, &sink, problem);
  });
}

memoize_store_status Client::put(const char* key, Bytes value) {
  return send(key, [&](void* connection, memoize_store_problem* problem) {
    return driver_.put(connection, key, value.data(), value.size(), problem);
  });
}

}  // namespace memoize::runtime
