#include "store/shared/sharer.h"

#include <cstdlib>
#include <string_view>

#include "process/settings.h"
#include "store/outbox.h"
#include "store/shared/drivers.h"
#include "store/worker.h"
#include "support/undisturbed.h"

namespace memoize::runtime {
namespace {

constexpr size_t kMostWaiting = 64 << 20;  // bytes
constexpr uint64_t kLongestExit = 10 * kSecond;
constexpr unsigned kDefaultTimeoutMs = 500;

void sendAll();

struct {
  RwLock lock;
  std::array<const memoize_store_driver*, 8> added{};
  size_t count = 0;
  bool is_closed = false;
} constinit drivers;

constinit std::atomic<Client*> client{nullptr};
constinit Outbox<const Identity> outbox;
constinit Worker worker(sendAll);
constinit std::atomic<uint64_t> give_up_at{UINT64_MAX};
constinit std::atomic<bool> has_failed{false};
pthread_mutex_t sending = PTHREAD_MUTEX_INITIALIZER;  // so that a flush waits for what the thread has taken
Client* locked_client = nullptr;                      // during a fork

void sendAll() {
  Compressor compressor;
  pthread_mutex_lock(&sending);
  outbox.drain([&compressor](const Outbox<const Identity>::Item& item) {
    if (readClock() > give_up_at || client.load()->isDown() ||
        !putResult(*client, *item.recipient, *item.entry, item.cost, compressor))
      has_failed = true;
  });
  pthread_mutex_unlock(&sending);
}

const memoize_store_driver* driverFor(std::string_view scheme) {
  const std::lock_guard guard(drivers.lock);
  drivers.is_closed = true;
  for (size_t i = drivers.count; i-- != 0;)
    if (scheme == drivers.added[i]->scheme) return drivers.added[i];
#ifdef MEMOIZE_HAS_MEMCACHED
  if (scheme == kMemcachedDriver.scheme) return &kMemcachedDriver;
#endif
#ifdef MEMOIZE_HAS_REDIS
  if (scheme == kRedisDriver.scheme) return &kRedisDriver;
#endif
  return nullptr;
}

// No message quotes the setting, which may hold a password.
void connect() {
  const char* const url = settings().store;
  if (!*url) return;
  const char* const separator = std::strstr(url, "://");
  const std::string_view scheme(url, separator ? static_cast<size_t>(separator - url) : 0);
  const memoize_store_driver* const driver = driverFor(scheme);
  if (!driver) {
    warn("ignoring MEMOIZE_STORE: %s", scheme == "memcached" || scheme == "redis"
                                           ? "the runtime was built without the headers of that store's library"
                                           : "expected memcached://host:port or redis://host:port");
    return;
  }
  auto* const made = create<Client>(*driver, separator + 3, settings().store_timeout_ms.value_or(kDefaultTimeoutMs));
  if (made && made->start())
    client = made;
  else if (made)
    destroy(made);
  // A user's driver may have static objects, whose destructors were registered before this, and so run after it.
  if (std::ranges::find(drivers.added, driver) == drivers.added.end()) return;
  std::atexit([] {
    const Ending ending = endingNow();
    const Undisturbed undisturbed;
    finishSharing(ending);
  });
}

}  // namespace

bool startSharing() {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, connect);
  return client != nullptr;
}

Answer askStore(Identity identity, Bytes key) {
  if (give_up_at != UINT64_MAX || client.load()->isDown()) return {};
  const Undisturbed undisturbed;
  return getResult(*client, identity, key);
}

void share(const Identity& identity, Entry& entry, uint64_t cost) {
  if (outbox.bytes() > kMostWaiting || give_up_at != UINT64_MAX || client.load()->isDown()) {
    has_failed = true;
    return;
  }
  outbox.add({&identity, &entry, cost});
  worker.runBy(0);
}

bool shareNow() {
  const Undisturbed undisturbed;
  sendAll();
  return !has_failed.exchange(false);
}

void lockSharer() {
  worker.pause();
  outbox.lock.lock();
  locked_client = client;
  if (locked_client) locked_client->lock.lock();
}

void unlockSharer() {
  if (locked_client) locked_client->lock.unlock();
  outbox.lock.unlock();
}

void resumeSharer() { worker.resume(); }

void restartSharer() {
  outbox.forget();
  worker.forget();
  sending = PTHREAD_MUTEX_INITIALIZER;
  if (client) client.load()->abandonConnections();
}

void finishSharing(Ending ending) {
  if (!client || give_up_at != UINT64_MAX) return;
  give_up_at = readClock() + kLongestExit;
  worker.finish(ending);
  if (ending != Ending::ExitFromHandler) client.load()->closeIdle();
  announceKeptForEver(client);
}

}  // namespace memoize::runtime

int memoize_add_store(const memoize_store_driver* driver) noexcept {
  using memoize::runtime::drivers;
  constexpr memoize_size kLeastValue = 1024;
  const bool is_complete = driver && driver->scheme && driver->largest_value >= kLeastValue && driver->open &&
                           driver->close && driver->get && driver->put;
  const std::lock_guard guard(drivers.lock);
  if (!is_complete || drivers.is_closed || drivers.count == drivers.added.size()) return -1;
  drivers.added[drivers.count++] = driver;
  return 0;
}
