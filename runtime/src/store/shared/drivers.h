// The drivers that come with the library. Each is built if its library's headers are there.

#pragma once

#include <memoize/store.h>

namespace memoize::runtime {

extern const memoize_store_driver kMemcachedDriver;
extern const memoize_store_driver kRedisDriver;

}  // namespace memoize::runtime
