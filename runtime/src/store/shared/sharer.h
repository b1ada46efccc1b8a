// The store that MEMOIZE_STORE names. Callers ask it themselves, and a thread sends it what they compute. Thread-safe.

#pragma once

#include "store/ending.h"
#include "store/shared/items.h"

namespace memoize::runtime {

// Whether there is a store. Only then may the next two be called.
bool startSharing();

Answer askStore(Identity identity, Bytes key);

// Drops the result if too many are waiting. `identity` must last.
void share(const Identity& identity, Entry& entry, uint64_t cost);

// Returns false if anything could not be sent since the last call.
bool shareNow();

// Around a fork. Both sides unlock; then the parent resumes, and the child restarts.
void lockSharer();
void unlockSharer();
void resumeSharer();
void restartSharer();

void finishSharing(Ending ending);

}  // namespace memoize::runtime
