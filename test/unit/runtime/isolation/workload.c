#include "workload.h"

#include <memoize/memoize.h>

enum { kCells = 300 };

static unsigned long mix(unsigned long x, int rounds) {
  for (volatile int i = 0; i < rounds; i = i + 1) x = x * 6364136223846793005UL + 1;
  return x;
}

static unsigned long small(memoize_table* table, unsigned long x, int rounds) {
  MEMOIZE_SMALL(call, sizeof x + sizeof rounds, sizeof x);
  unsigned long result;
  MEMOIZE_SMALL_KEY(call, &x);
  MEMOIZE_SMALL_KEY(call, &rounds);
  if (MEMOIZE_SMALL_FIND(call, table)) {
    MEMOIZE_SMALL_LOAD(call, &result);
    return result;
  }
  result = mix(x, rounds);
  MEMOIZE_SMALL_SAVE(call, &result);
  MEMOIZE_SMALL_STORE(call, table);
  return result;
}

static void general(memoize_table* table, unsigned long x, int rounds, unsigned long* cells) {
  const memoize_part parts[] = {MEMOIZE_IN(&x, 1, MEMOIZE_DENSE), MEMOIZE_IN(&rounds, 1, MEMOIZE_DENSE),
                                MEMOIZE_OUT(cells, kCells, MEMOIZE_DENSE)};
  memoize_ticket ticket;
  if (memoize_lookup(table, &ticket, parts, 3, MEMOIZE_NULL)) return;
  cells[0] = mix(x, rounds);
  for (int i = 1; i < kCells; ++i) cells[i] = cells[0];
  memoize_store(ticket, MEMOIZE_NULL);
}

unsigned long round_up(unsigned long bytes) {
  static memoize_table table = MEMOIZE_TABLE_INIT("round_up", "", __FILE__, __LINE__);
  const memoize_part parts[] = {MEMOIZE_IN(&bytes, 1, MEMOIZE_DENSE), MEMOIZE_RESULT(unsigned long, MEMOIZE_DENSE)};
  memoize_ticket ticket;
  unsigned long result;
  if (memoize_lookup(&table, &ticket, parts, 2, &result)) return result;
  result = (bytes + 63) / 64 * 64;
  memoize_store(ticket, &result);
  return result;
}

static int call_both(memoize_table* tables, unsigned long x, int rounds) {
  unsigned long cells[kCells];
  const unsigned long expected = mix(x, rounds);
  general(&tables[1], x, rounds, cells);
  return (small(&tables[0], x, rounds) != expected) + (cells[kCells - 1] != expected);
}

#ifndef LASTING_OPTIONS
#define LASTING_OPTIONS 0
#endif
static const memoize_lasting lasting = MEMOIZE_LASTING("workload", 0);
#define TABLES(name, options, capacity)                                                            \
  {MEMOIZE_TABLE_INIT_LASTING("small " name, "", __FILE__, __LINE__, options, capacity, &lasting), \
   MEMOIZE_TABLE_INIT_LASTING("general " name, "", __FILE__, __LINE__, options, capacity, &lasting)}

int run_workload(void) {
  static memoize_table kept[] = TABLES("kept", MEMOIZE_ALWAYS | LASTING_OPTIONS, 0);
  static memoize_table adaptive[] = TABLES("adaptive", 0, 0);
  static memoize_table crowded[] = TABLES("crowded", MEMOIZE_ALWAYS, 0);
  static memoize_table exact[] = TABLES("exact", MEMOIZE_ALWAYS | MEMOIZE_PLFU, 50);
  int wrong = 0;
  for (unsigned long i = 0; i < 3000; ++i) wrong += call_both(kept, i % 100, 100);
  wrong += call_both(kept, 0, 16000000);  // takes more nanoseconds than a float holds exactly
  for (unsigned long i = 0; i < 20000; ++i) wrong += call_both(adaptive, i % 50, 200);
  for (unsigned long i = 0; i < 50000; ++i) wrong += call_both(adaptive, i, 0);
  memoize_set_budget(300000);
  for (unsigned long i = 0; i < 20000; ++i) wrong += call_both(crowded, i % 2 ? i : i % 20, 3);
  for (unsigned long i = 0; i < 3000; ++i) wrong += call_both(exact, i % 2 ? i : i % 20, 3);
  wrong += memoize_get_statistics(MEMOIZE_NULL).hits < 5000;
  wrong += memoize_save() != 0;
  wrong += !MEMOIZE_READABLE(&wrong);
  memoize_is_alone();
  memoize_clear(MEMOIZE_NULL);
  return wrong;
}
