// The functions and threads of this process, and what happens to them at thread exit, fork, exit and dlclose.
//
// The registry is constant-initialised and never destroyed, so it works before and after main. Its lock is taken
// before any table's, and only on the first call of a function or a thread, or for statistics.

#pragma once

#include <memoize/control.h>

#include "process/thread.h"
#include "support/this_thread.h"

namespace memoize::runtime {

inline Function* functionOf(const memoize_table* table) {
  return static_cast<Function*>(__atomic_load_n(&table->state, __ATOMIC_ACQUIRE));
}

Caller enterSlowly(memoize_table* table);

// Without memory for the records, or in a NoReentry, there is no thread. The call has then been counted as bypassed, if
// it could be.
inline Caller enter(memoize_table* table) {
  Thread* const thread = this_thread;
  Function* const function = functionOf(table);
  if (MEMOIZE_LIKELY(thread && function && function->ledger < thread->ledger_count)) return {*thread, *function};
  return enterSlowly(table);
}

// In a destructor of the module: whether this is a dlclose, and not the exit.
bool isUnloading();

// Null if there is no memory for it.
Budget* theBudget();

memoize_statistics statisticsOf(Function& function);

// The sum of the costs of its hits.
uint64_t savedBy(const Function& function);

// In order of first call. Null after the last.
Function* firstFunction();
Function* nextFunction(const Function& function);

}  // namespace memoize::runtime
