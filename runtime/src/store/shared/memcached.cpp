// memcached://host:port[,host:port...], through libmemcached, with consistent hashing.

#include <libmemcached-1.0/memcached.h>
#include <pthread.h>

#include <cstring>
#include <utility>

#include "store/shared/address.h"
#include "store/shared/drivers.h"
#include "support/library.h"
#include "support/system.h"

namespace memoize::runtime {
namespace {

constexpr const char* kLibraryName = "libmemcached.so.11";

struct {
  decltype(&memcached_create) create;
  decltype(&memcached_free) free;
  decltype(&memcached_behavior_set) configure;
  decltype(&memcached_server_add) add_server;
  decltype(&memcached_mget) ask;
  decltype(&memcached_fetch_result) fetch;
  decltype(&memcached_result_value) value_of;
  decltype(&memcached_result_length) length_of;
  decltype(&memcached_result_free) free_result;
  decltype(&memcached_set) set;
  decltype(&memcached_generate_hash) server_of;
  decltype(&memcached_server_instance_by_position) server_at;
  decltype(&memcached_server_name) host_of;
  decltype(&memcached_server_port) port_of;
  decltype(&memcached_last_error) last_error;
  decltype(&memcached_strerror) describe;
  bool is_loaded;
} api;

void load() {
  Library library(kLibraryName);
  library.find(api.create, "memcached_create");
  library.find(api.free, "memcached_free");
  library.find(api.configure, "memcached_behavior_set");
  library.find(api.add_server, "memcached_server_add");
  library.find(api.ask, "memcached_mget");
  library.find(api.fetch, "memcached_fetch_result");
  library.find(api.value_of, "memcached_result_value");
  library.find(api.length_of, "memcached_result_length");
  library.find(api.free_result, "memcached_result_free");
  library.find(api.set, "memcached_set");
  library.find(api.server_of, "memcached_generate_hash");
  library.find(api.server_at, "memcached_server_instance_by_position");
  library.find(api.host_of, "memcached_server_name");
  library.find(api.port_of, "memcached_server_port");
  library.find(api.last_error, "memcached_last_error");
  library.find(api.describe, "memcached_strerror");
  api.is_loaded = library.finish();
}

memcached_st* self(void* connection) { return static_cast<memcached_st*>(connection); }

bool addServers(memcached_st* client, std::string_view list, memoize_store_problem* problem) {
  if (list.ends_with('/')) list.remove_suffix(1);
  if (list.find('@') != std::string_view::npos) {
    setProblem(problem, "memcached takes no user or password");
    return false;
  }
  for (bool is_last = false; !is_last;) {
    const size_t end = std::min(list.find(','), list.size());
    Server server;
    if (!parseServer({list.begin(), end}, MEMCACHED_DEFAULT_PORT, server, problem)) return false;
    api.add_server(client, server.host, static_cast<in_port_t>(server.port));
    is_last = end == list.size();
    list.remove_prefix(is_last ? end : end + 1);
  }
  return true;
}

void* open(const char* address, unsigned timeout_ms, memoize_store_problem* problem) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  memcached_st* const client = api.is_loaded ? api.create(nullptr) : nullptr;
  if (!client) {
    setProblem(problem, "cannot load %s", kLibraryName);
    return nullptr;
  }
  api.configure(client, MEMCACHED_BEHAVIOR_KETAMA_WEIGHTED, 1);
  api.configure(client, MEMCACHED_BEHAVIOR_TCP_NODELAY, 1);
  api.configure(client, MEMCACHED_BEHAVIOR_CONNECT_TIMEOUT, timeout_ms);
  api.configure(client, MEMCACHED_BEHAVIOR_POLL_TIMEOUT, timeout_ms);
  if (addServers(client, address, problem)) return client;
  api.free(client);
  return nullptr;
}

void close(void* connection) { api.free(self(connection)); }

unsigned serverOf(void* connection, const char* key) { return api.server_of(self(connection), key, std::strlen(key)); }

memoize_store_status statusOf(void* connection, const char* key, memcached_return_t code,
                              memoize_store_problem* problem) {
  if (code == MEMCACHED_SUCCESS) return MEMOIZE_STORE_DONE;
  // A get that fails may be reported as one that found nothing, with the cause left behind.
  const memcached_return_t cause = api.last_error(self(connection));
  if (code == MEMCACHED_NOTFOUND && (cause == MEMCACHED_SUCCESS || cause == MEMCACHED_NOTFOUND))
    return MEMOIZE_STORE_MISS;
  if (code == MEMCACHED_NOTFOUND) code = cause;
  const auto* const server = api.server_at(self(connection), serverOf(connection, key));
  setProblem(problem, "%s:%u: %s", api.host_of(server), api.port_of(server), api.describe(self(connection), code));
  return code == MEMCACHED_TIMEOUT || cause == MEMCACHED_TIMEOUT ? MEMOIZE_STORE_TIMEOUT : MEMOIZE_STORE_ERROR;
}

memoize_store_status get(void* connection, const char* key, memoize_store_sink* sink, memoize_store_problem* problem) {
  // memcached_get would have us free its memory, and a static program has another allocator.
  const size_t size = std::strlen(key);
  memcached_return_t code = api.ask(self(connection), &key, &size, 1);
  bool is_found = false;
  for (memcached_result_st* result;
       code == MEMCACHED_SUCCESS && (result = api.fetch(self(connection), nullptr, &code));) {
    if (!std::exchange(is_found, true)) sink->append(sink, api.value_of(result), api.length_of(result));
    api.free_result(result);
  }
  if (code == MEMCACHED_END) code = MEMCACHED_NOTFOUND;
  const memoize_store_status status = statusOf(connection, key, code, problem);
  return is_found && status == MEMOIZE_STORE_MISS ? MEMOIZE_STORE_DONE : status;
}

memoize_store_status put(void* connection, const char* key, const void* data, memoize_size bytes,
                         memoize_store_problem* problem) {
  return statusOf(connection, key,
                  api.set(self(connection), key, std::strlen(key), static_cast<const char*>(data), bytes, 0, 0),
                  problem);
}

}  // namespace

// An item of 1 MB, the default limit, has to hold its key and its header too.
const memoize_store_driver kMemcachedDriver = {"memcached", 1000 << 10, open, close, get, put, serverOf};

}  // namespace memoize::runtime
