// Calls that take the runtime through hits, misses, growth, eviction, turning off and saving.

#pragma once

// Returns the number of wrong answers. It does no floating-point arithmetic of its own.
int run_workload(void);

// A memoized function that needs no memory.
unsigned long round_up(unsigned long bytes);
