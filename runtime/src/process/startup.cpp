// Notes when the static initialisers of a module have finished, by being the last of them, and when its objects are
// about to be destroyed.
//
// This file must define nothing else. Its one symbol is hidden, so every module that uses it takes its own copy from
// the archive, even if it shares the rest of the runtime with another.
#include <memoize/table.h>

#include <cstdlib>

unsigned char memoize_startup_steps_left = 2;

namespace {

void takeStep() {
  if (__atomic_sub_fetch(&memoize_startup_steps_left, 1, __ATOMIC_RELEASE) != 0) return;
  // This runs before the destructors of all that they made.
  static_cast<void>(std::atexit([] { __atomic_store_n(&memoize_startup_steps_left, 1, __ATOMIC_RELEASE); }));
}

using Initialiser = void (*)();

// GNU ld and gold keep the order of the command line, where the runtime follows the code that uses it.
[[gnu::used, gnu::section(".init_array")]] Initialiser last_in_link_order = takeStep;
// LLD puts the objects of link-time optimisation last, but sorts this after the default priority, which is 65536.
[[gnu::used, gnu::section(".init_array.65537")]] Initialiser last_by_priority = takeStep;

}  // namespace
