// The caches that a user might write instead.

#include <pthread.h>
#include <tbb/concurrent_hash_map.h>
#include <uthash.h>

#include <boost/unordered/unordered_flat_map.hpp>
#include <libcuckoo/cuckoohash_map.hh>
#include <memory>

#include "subjects.h"

namespace {

uint64_t compute(uint64_t key) { return scramble(key); }
uint64_t compute(const std::string& key) { return scramble(key.size()); }

// No lock, so threads may share it only while they all hit.
template <class Key>
struct Boost {
  uint64_t get(const Key& key) {
    const auto found = map.find(key);
    return found != map.end() ? found->second : map.emplace(key, compute(key)).first->second;
  }
  boost::unordered_flat_map<Key, uint64_t> map;
};

template <class Key>
struct Cuckoo {
  uint64_t get(const Key& key) {
    uint64_t value = 0;
    if (map.find(key, value)) return value;
    value = compute(key);
    map.insert(key, value);
    return value;
  }
  libcuckoo::cuckoohash_map<Key, uint64_t> map;
};

struct Tbb {
  uint64_t get(uint64_t key) {
    if (decltype(map)::const_accessor found; map.find(found, key)) return found->second;
    const uint64_t value = compute(key);
    map.emplace(key, value);
    return value;
  }
  tbb::concurrent_hash_map<uint64_t, uint64_t> map;
};

// The design of Calderón et al.: uthash under one read-write lock.
class Uthash {
 public:
  Uthash() = default;
  Uthash(const Uthash&) = delete;
  ~Uthash() {
    Item* item = items_;
    HASH_CLEAR(hh, items_);
    while (item) delete std::exchange(item, static_cast<Item*>(item->hh.next));
  }

  uint64_t get(uint64_t key) {
    pthread_rwlock_rdlock(&lock_);
    const Item* const found = find(key);
    pthread_rwlock_unlock(&lock_);
    if (found) return found->value;
    const uint64_t value = compute(key);
    pthread_rwlock_wrlock(&lock_);
    if (!find(key)) {
      Item* const item = new Item{key, value, {}};
      HASH_ADD(hh, items_, key, sizeof key, item);
    }
    pthread_rwlock_unlock(&lock_);
    return value;
  }

 private:
  struct Item {
    uint64_t key, value;
    UT_hash_handle hh;
  };

  Item* find(uint64_t key) const {
    Item* found = nullptr;
    HASH_FIND(hh, items_, &key, sizeof key, found);
    return found;
  }

  Item* items_ = nullptr;
  pthread_rwlock_t lock_ = PTHREAD_RWLOCK_INITIALIZER;
};

enum class Use { Few, Many, New };

template <class Cache, Use>
Cache cache;

template <class Cache, Use U, class Key = uint64_t>
uint64_t get(const Key& key) {
  return cache<Cache, U>.get(key);
}

template <class Cache>
void forgetNewKeys() {
  std::destroy_at(&cache<Cache, Use::New>);
  std::construct_at(&cache<Cache, Use::New>);
}

template <class Cache>
constexpr Subject kSubject = {sumOver<get<Cache, Use::Few>>, sumOver<get<Cache, Use::Many>>,
                              sumOver<get<Cache, Use::New>>, forgetNewKeys<Cache>};

}  // namespace

const Subject kBoost = kSubject<Boost<uint64_t>>;
const Subject kCuckoo = kSubject<Cuckoo<uint64_t>>;
const Subject kTbb = kSubject<Tbb>;
const Subject kUthash = kSubject<Uthash>;

uint64_t boostStrings(const std::vector<std::string>& keys) {
  return sumOver<get<Boost<std::string>, Use::Few, std::string>>(keys.data(), keys.size());
}

uint64_t cuckooStrings(const std::vector<std::string>& keys) {
  return sumOver<get<Cuckoo<std::string>, Use::Few, std::string>>(keys.data(), keys.size());
}
