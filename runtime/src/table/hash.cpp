#include "table/hash.h"

#include <xxhash.h>

namespace memoize::runtime {

uint64_t hashBytes(const void* data, size_t size, uint64_t seed) {
#ifdef MEMOIZE_HASH_DISPATCH
  if (size > XXH3_MIDSIZE_MAX) {
    __builtin_cpu_init();  // a call before main may come before the constructor that does this
    if (__builtin_cpu_supports("avx512f")) return hashBytesAvx512(data, size, seed);
    if (__builtin_cpu_supports("avx2")) return hashBytesAvx2(data, size, seed);
  }
#endif
  return XXH3_64bits_withSeed(data, size, seed);
}

Digest digestBytes(const void* data, size_t size) {
#ifdef MEMOIZE_HASH_DISPATCH
  if (size > XXH3_MIDSIZE_MAX) {
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx512f")) return digestBytesAvx512(data, size);
    if (__builtin_cpu_supports("avx2")) return digestBytesAvx2(data, size);
  }
#endif
  const XXH128_hash_t hash = XXH3_128bits(data, size);
  return {hash.low64, hash.high64};
}

}  // namespace memoize::runtime
