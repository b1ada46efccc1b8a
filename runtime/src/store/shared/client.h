// A driver, made safe to call: a pool of connections, back-off for each server, and one warning. Thread-safe.

#pragma once

#include <memoize/store.h>

#include <array>

#include "store/file.h"
#include "support/rw_lock.h"

namespace memoize::runtime {

class Client {
 public:
  // `address` must last.
  Client(const memoize_store_driver& driver, const char* address, unsigned timeout_ms)
      : driver_(driver), address_(address), timeout_ms_(timeout_ms) {}
  Client(const Client&) = delete;
  ~Client() { closeIdle(); }

  // Whether the driver accepts the address. If not, it has warned.
  bool start();

  size_t largestValue() const { return driver_.largest_value; }

  // While a server is being left alone, these fail at once. A get appends to `value`. Call them Undisturbed.
  memoize_store_status get(const char* key, Buffer& value);
  memoize_store_status put(const char* key, Bytes value);

  // Without a system call: whether there is no use in asking.
  bool isDown() const;

  void warnOnce(const char* problem);
  void closeIdle();

  // For the child of a fork, where closing a connection would end it for the parent too.
  void abandonConnections();

  RwLock lock;

 private:
  struct Health {
    std::atomic<uint64_t> retry_at{0};  // 0 while it answers
    std::atomic<unsigned> failures{0};
  };

  template <class Request>
  memoize_store_status send(const char* key, Request request);
  void* takeIdle();
  void giveBack(void* connection);
  bool mayTry(Health& health) const;

  const memoize_store_driver driver_;
  const char* const address_;
  const unsigned timeout_ms_;
  List<void*> idle_;
  File witness_;  // a program that closes this has closed the sockets too, whose numbers may be its own by now
  std::array<Health, 64> servers_;
  std::atomic<bool> has_warned_{false};
};

}  // namespace memoize::runtime
