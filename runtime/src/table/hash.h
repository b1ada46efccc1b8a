// XXH3 over bytes, compiled into the library so that programs need no libxxhash. Every variant gives the same value.

#pragma once

#include <cstddef>
#include <cstdint>

namespace memoize::runtime {

// Uses the widest vectors that the processor has.
uint64_t hashBytes(const void* data, size_t size, uint64_t seed);

// Each is in a file compiled for its instruction set.
uint64_t hashBytesAvx2(const void* data, size_t size, uint64_t seed);
uint64_t hashBytesAvx512(const void* data, size_t size, uint64_t seed);

}  // namespace memoize::runtime
