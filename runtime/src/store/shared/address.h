// Reads what follows "://" in MEMOIZE_STORE. No problem that it reports quotes the text, which may hold a password.

#pragma once

#include <memoize/store.h>

#include <string_view>

namespace memoize::runtime {

struct Server {
  char host[256] = {};
  unsigned port = 0;
};

// "host", "host:port" or "[::1]:port".
bool parseServer(std::string_view text, unsigned default_port, Server& server, memoize_store_problem* problem);

// "[[user]:password@]host[:port][/database]", with %XX for any byte of the user or the password.
struct RedisAddress {
  Server server;
  char user[256] = {};
  char password[1024] = {};
  size_t user_size = 0, password_size = 0;
  char database[8] = {};
};
bool parseRedisAddress(std::string_view text, RedisAddress& address, memoize_store_problem* problem);

[[gnu::format(printf, 2, 3)]] void setProblem(memoize_store_problem* problem, const char* format, ...);

}  // namespace memoize::runtime
