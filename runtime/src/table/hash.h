// XXH3 over bytes, compiled into the library so that programs need no libxxhash. Every variant gives the same value.

#pragma once

#include <cstddef>
#include <cstdint>

namespace memoize::runtime {

struct Digest {
  uint64_t low, high;
};

// These use the widest vectors that the processor has.
uint64_t hashBytes(const void* data, size_t size, uint64_t seed);
Digest digestBytes(const void* data, size_t size);

// Each is in a file compiled for its instruction set.
uint64_t hashBytesAvx2(const void* data, size_t size, uint64_t seed);
uint64_t hashBytesAvx512(const void* data, size_t size, uint64_t seed);
Digest digestBytesAvx2(const void* data, size_t size);
Digest digestBytesAvx512(const void* data, size_t size);

}  // namespace memoize::runtime
