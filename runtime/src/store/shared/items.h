// A result as items of a store. docs/format.md describes them.
//
// The first item has a header and the start of a block with the whole record. The names of the others come from the
// block's hash and they are written first, so the pieces of two writers never mix.

#pragma once

#include "store/block.h"
#include "store/shared/client.h"

namespace memoize::runtime {

// Call both Undisturbed.
bool putResult(Client& client, Identity identity, const Entry& entry, uint64_t cost, Compressor& compressor);

struct Answer {
  Entry* entry = nullptr;  // new
  uint64_t time = 0;       // in nanoseconds, or 0 if the store did not answer
};
Answer getResult(Client& client, Identity identity, Bytes key);

}  // namespace memoize::runtime
