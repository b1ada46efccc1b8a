#include <xxhash.h>

#include "table/hash.h"

namespace memoize::runtime {

uint64_t hashBytesAvx2(const void* data, size_t size, uint64_t seed) { return XXH3_64bits_withSeed(data, size, seed); }

}  // namespace memoize::runtime
