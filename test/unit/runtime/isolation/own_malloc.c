// An allocator that has only the four usual functions, and calls a memoized function while it holds its lock.
// With LASTING_OPTIONS the loader and the thread library call it on the runtime's behalf. Otherwise nothing may.

#include <stdlib.h>
#include <string.h>

#include "workload.h"

enum { kHeader = 64 };

static _Alignas(kHeader) char heap[1 << 24];
static size_t used;
static int is_locked;

void* malloc(size_t bytes) {
  if (__atomic_exchange_n(&is_locked, 1, __ATOMIC_ACQUIRE)) abort();
  char* const block = heap + used + kHeader;
  memcpy(block - kHeader, &bytes, sizeof bytes);
  used += kHeader + round_up(bytes);
  if (used > sizeof heap) abort();
  __atomic_store_n(&is_locked, 0, __ATOMIC_RELEASE);
  return block;
}

void* calloc(size_t count, size_t size) { return malloc(count * size); }

void* realloc(void* block, size_t bytes) {
  void* const moved = malloc(bytes);
  size_t before = 0;
  if (!block) return moved;
  memcpy(&before, (char*)block - kHeader, sizeof before);
  return memcpy(moved, block, before < bytes ? before : bytes);
}

void free(void* block) {
  if (block && ((char*)block < heap || (char*)block >= heap + sizeof heap)) abort();
}

int main(void) {
  free(malloc(100));
  const size_t before = used;
  if (run_workload() != 0) return 1;
#ifndef LASTING_OPTIONS
  if (used != before) return 2;
  is_locked = 1;  // for the report at exit
#endif
  return before == 0;
}
