// The state of one call between its lookup and its end. It is on the heap so that recursion costs little stack.
//
// The buffer that it derives from becomes the entry: room for the header, then the key, then the value.

#pragma once

#include <memoize/parts.h>

#include "call/flight.h"
#include "call/overlap.h"
#include "call/snapshot.h"
#include "process/function.h"

namespace memoize::runtime {

// Where a call was made: its caller's stack pointer, and the address of an object in the caller's frame.
struct Origin {
  uintptr_t frame;
  const void* token;
};

// In an entry point of the library.
#define MEMOIZE_ORIGIN(token) \
  ::memoize::runtime::Origin { reinterpret_cast<uintptr_t>(__builtin_dwarf_cfa()), token }

struct Call : Buffer {
  // While Computing, only the ticket refers to the call, and it may be discarded.
  enum class Stage : unsigned char { Keying, Replaying, Computing, Saving };
  // Why the original runs, if it does.
  enum class Errand : unsigned char { Store, Verify, Audit, Probe, Undecided };

  Call* below = nullptr;
  memoize_ticket ticket = MEMOIZE_TICKET_SKIP;
  Origin origin{};
  Function* function = nullptr;
  Stage stage = Stage::Keying;
  Errand errand = Errand::Store;
  bool refused = false;
  bool is_bulky = false;         // see tradeoff.h
  bool has_extras = false;       // whether the members from `splices` on may be in use
  const char* effect = nullptr;  // of the first guard that it has met on its own thread
  uint64_t epoch = 0;            // see guard.cpp
  Stopwatch stopwatch;
  Flight flight;
  uint64_t stamp = 0;  // of the ledger for a store, and otherwise the time at which the original began
  uint64_t cost = 0;   // of the entry found, and after the original, of the new result
  uint64_t hash = 0;
  size_t key_size = 0;                         // while replaying, with that of the value
  Entry* entry = nullptr;                      // a reference to the entry found, even if it could not be used
  std::array<unsigned char, 256> small_value;  // copied out of its entry, which is cheaper than a reference

  List<Splice> splices;
  Overlap overlap;
  Snapshot snapshot;
  Buffer expected;           // the stored value, where it had to be resolved or is to be verified
  List<memoize_part> parts;  // the outputs and the result of a C call

  void reset() {
    if (entry) std::exchange(entry, nullptr)->release();
    clear();
    stage = Stage::Keying;
    errand = Errand::Store;
    refused = is_bulky = false;
    effect = nullptr;
    flight.land();
    if (!std::exchange(has_extras, false)) return;
    splices.clear();
    overlap.clear();
    snapshot.clear();
    expected.clear();
    parts.clear();
  }
};

// Replaces the key by a digest of its copied bytes and of the places and digests of its splices.
void digestKey(Call& call);

}  // namespace memoize::runtime
