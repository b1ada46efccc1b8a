/* Uses every public macro, in code that is valid as C89 and as C++ and earns no warning of its own. It is built with
 * many warnings, and with options that change the layout of types. Exits with 0 if all is well. */

#ifdef OPEN_PACK
#pragma pack(1)
#endif
#ifdef __cplusplus
#include <memoize/memoize.hpp>
#else
#include <memoize/memoize.h>
#endif

struct item {
  long double total;
  float mass[1];
  float charge;
  long count;
};

static const memoize_lasting lasting = MEMOIZE_LASTING("every macro", 2);
static memoize_table small_table = MEMOIZE_TABLE_INIT("small", "", __FILE__, __LINE__);
static memoize_table general_table =
    MEMOIZE_TABLE_INIT_LASTING("general", "", __FILE__, __LINE__, MEMOIZE_ALWAYS | MEMOIZE_PERSIST, 9UL, &lasting);

static long small(long x, int* state) {
  MEMOIZE_SMALL(call, sizeof x + 1 + sizeof *state, sizeof x + sizeof *state);
  long result;
  MEMOIZE_SMALL_KEY(call, &x);
  MEMOIZE_SMALL_NULLNESS(call, state);
  MEMOIZE_SMALL_KEY(call, state);
  if (MEMOIZE_SMALL_FIND(call, &small_table)) {
    MEMOIZE_SMALL_LOAD(call, &result);
    MEMOIZE_SMALL_UPDATE(call, state);
    return result;
  }
  result = 2 * x;
  *state = 1;
  MEMOIZE_SMALL_SAVE(call, &result);
  MEMOIZE_SMALL_SAVE(call, state);
  MEMOIZE_SMALL_STORE(call, &small_table);
  return result;
}

static long general(const struct item* items, unsigned long count, const char* text, long* out) {
  static const memoize_field fields[] = {MEMOIZE_LONG_DOUBLE_FIELD(struct item, total),
                                         MEMOIZE_ARRAY_FIELD(struct item, mass, sizeof(float)),
                                         MEMOIZE_FIELD(struct item, charge), MEMOIZE_FIELD(struct item, count)};
  static const memoize_type type = MEMOIZE_TYPE(struct item, fields);
  __extension__ const memoize_part parts[] = {MEMOIZE_IN(items, count, &type),
                                              MEMOIZE_STRING(text),
                                              MEMOIZE_NULLNESS(text),
                                              MEMOIZE_IN(items->mass, 1, MEMOIZE_DENSE),
                                              MEMOIZE_MAYBE_OUT(out, 1, MEMOIZE_DENSE),
                                              MEMOIZE_RESULT(long, MEMOIZE_DENSE)};
  MEMOIZE_STORAGE(long) result;
  memoize_ticket ticket;
  if (memoize_skip(&general_table) || !MEMOIZE_READABLE(text) || !MEMOIZE_CAN_READ((items), sizeof *items)) return -1;
  if (memoize_lookup(&general_table, &ticket, parts, 6, result.memoize_bytes)) return result.memoize_value;
  *out = result.memoize_value = items->count + *text;
  memoize_store(ticket, result.memoize_bytes);
  return result.memoize_value;
}

static double half(void) { return MEMOIZE_CAST(double, 0.5F); }

static int clauses(double real, float narrow, unsigned long whole) {
  return MEMOIZE_WITHIN(MEMOIZE_ROUND(real, half()), 3, 3) && MEMOIZE_WITHIN(MEMOIZE_ROUND(narrow, 2), half(), real) &&
         MEMOIZE_ROUND(whole, 4) == 8 && MEMOIZE_WITHIN(whole, 7, 7);
}

int main(void) {
  static struct item input = {1, {2}, 0, 3};
  unsigned round;
  for (round = 0; round < 40; ++round) {
    int state = 0;
    long out = 0;
    if (small(4, &state) != 8 || state != 1 || general(&input, 1, "\1", &out) != 4 || out != 4) return 1;
  }
  if (!clauses(3, 2.5F, 7)) return 2;
  if (sizeof(memoize_store_status) != sizeof(int) || __alignof__(memoize_table) != __alignof__(void*)) return 3;
  return memoize_table_statistics(&general_table).hits == 39 ? 0 : 4;
}
