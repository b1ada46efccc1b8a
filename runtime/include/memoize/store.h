// The interface between `shared` functions and a store. memcached and Redis are behind it, and yours can be.
//
// A driver only moves bytes: the runtime checks what comes back, splits large values, backs off and reconnects.
// A connection is used by one thread at a time, with signals blocked. It is closed after any error or time-out, so no
// late reply is read. The child of a fork abandons its parent's connections without closing them.
// A driver must not call a memoized function.

#ifndef MEMOIZE_STORE_H
#define MEMOIZE_STORE_H

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#include "detail/base.h"

// It has the size of an int even under -fshort-enums.
typedef enum __attribute__((__mode__(__SI__))) memoize_store_status {
  MEMOIZE_STORE_DONE,
  MEMOIZE_STORE_MISS,
  MEMOIZE_STORE_ERROR,
  MEMOIZE_STORE_TIMEOUT
} memoize_store_status;

// A driver writes the cause of a failure here. It is shown to the user, so it must hold no password.
typedef struct memoize_store_problem {
  char text[200];
} memoize_store_problem;

// Where `get` delivers a value, in any number of pieces: sink->append(sink, data, bytes).
typedef struct MEMOIZE_ALIGNED memoize_store_sink {
  void (*append)(struct memoize_store_sink* sink, const void* data, memoize_size bytes);
} memoize_store_sink;

// Keys have at most 100 letters, digits and colons.
typedef struct MEMOIZE_ALIGNED memoize_store_driver {
  const char* scheme;          // what stands before "://" in MEMOIZE_STORE
  memoize_size largest_value;  // in bytes; at least 1,024

  // Reads the address, which is what follows "://". Null means that it can never work, and ends the use of the store.
  // So leave connecting to `get` and `put`, each of which should take at most about `timeout_ms`.
  void* (*open)(const char* address, unsigned timeout_ms, memoize_store_problem* problem);
  void (*close)(void* connection);

  memoize_store_status (*get)(void* connection, const char* key, memoize_store_sink* sink,
                              memoize_store_problem* problem);
  memoize_store_status (*put)(void* connection, const char* key, const void* data, memoize_size bytes,
                              memoize_store_problem* problem);

  // Numbers the server that has the key, so that one which is down does not hold up the others. Null for one server.
  unsigned (*server_of)(void* connection, const char* key);
} memoize_store_driver;

// Call it before the first `shared` function. The driver is used until the exit, but not once the static objects that
// were made before that call are being destroyed. It takes precedence over earlier ones with its scheme. Returns 0, or
// -1 if it is incomplete, too late, or the ninth.
MEMOIZE_API int memoize_add_store(const memoize_store_driver* driver) MEMOIZE_NOTHROW;

#endif
