// Writes results to the directory: in the background at checkpoints, and whenever it is asked to.
//
// Each checkpoint adds a file for each function that has new results. Results wait in memory until then, or until there
// are many. If they come faster than they can be written, their callers do the writing. All of it is thread-safe.

#pragma once

#include "store/archive.h"
#include "store/ending.h"

namespace memoize::runtime {

class Draft;

// A function whose results are saved. It is never destroyed.
struct Saved {
  Saved(const char* function, Identity its_identity);

  const char* const name;
  const Identity identity;
  Archive archive;

  // The saver's own.
  Draft* draft = nullptr;
  bool has_grown = false;
  Saved* next = nullptr;
};

// Null, after a warning, if there is no directory. `name` must last. For one thread at a time.
Saved* startSaving(const char* name, Identity identity);

void save(Saved& function, Entry& entry, uint64_t cost);

// Returns false if anything could not be written since the last call.
bool saveNow();

// Around a fork. Both sides unlock; then the parent resumes, and the child restarts.
void lockSaver();
void unlockSaver();
void resumeSaver();
void restartSaver();

void finishSaving(Ending ending);

}  // namespace memoize::runtime
