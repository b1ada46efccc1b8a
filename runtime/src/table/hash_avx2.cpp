#include <xxhash.h>

#include "table/hash.h"

namespace memoize::runtime {

uint64_t hashBytesAvx2(const void* data, size_t size, uint64_t seed) { return XXH3_64bits_withSeed(data, size, seed); }

Digest digestBytesAvx2(const void* data, size_t size) {
  const XXH128_hash_t hash = XXH3_128bits(data, size);
  return {hash.low64, hash.high64};
}

}  // namespace memoize::runtime
