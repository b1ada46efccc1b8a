#include "c_intercepts.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#define TABLE(function) \
  memoize_table function##_table = MEMOIZE_TABLE_INIT_WITH(#function, "", __FILE__, __LINE__, MEMOIZE_ALWAYS, 0)
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

TABLE(paths);
long paths(int r, int c) {
  MEMOIZE_SMALL(call, sizeof r + sizeof c, sizeof(long));
  long result;
  MEMOIZE_SMALL_KEY(call, &r);
  MEMOIZE_SMALL_KEY(call, &c);
  if (MEMOIZE_SMALL_FIND(call, &paths_table)) {
    MEMOIZE_SMALL_LOAD(call, &result);
    return result;
  }
  result = r == 0 || c == 0 ? 1 : paths(r - 1, c) + paths(r, c - 1);
  MEMOIZE_SMALL_SAVE(call, &result);
  MEMOIZE_SMALL_STORE(call, &paths_table);
  return result;
}

// Its double straddles two words of the key.
TABLE(mixed);
unsigned long long mixed(char a, double b, short c, int d) {
  MEMOIZE_SMALL(call, sizeof a + sizeof b + sizeof c + sizeof d, sizeof(unsigned long long));
  unsigned long long result;
  MEMOIZE_SMALL_KEY(call, &a);
  MEMOIZE_SMALL_KEY(call, &b);
  MEMOIZE_SMALL_KEY(call, &c);
  MEMOIZE_SMALL_KEY(call, &d);
  if (MEMOIZE_SMALL_FIND(call, &mixed_table)) {
    MEMOIZE_SMALL_LOAD(call, &result);
    return result;
  }
  memcpy(&result, &b, sizeof b);
  result = result * 31 + (unsigned long long)(a + 3 * c + 7LL * d);
  MEMOIZE_SMALL_SAVE(call, &result);
  MEMOIZE_SMALL_STORE(call, &mixed_table);
  return result;
}

static void original_step(int* state, double* out) {
  if (state && *state < 3) ++*state;
  if (out) *out = state ? *state / 2.0 : -1;
}

TABLE(step);
void step(int* state, double* out) {
  MEMOIZE_SMALL(call, 1 + sizeof *state + 1, sizeof *state + sizeof *out);
  if (memoize_overlap(state, sizeof *state, out, sizeof *out)) {
    memoize_bypass(&step_table);
    original_step(state, out);
    return;
  }
  MEMOIZE_SMALL_NULLNESS(call, state);
  MEMOIZE_SMALL_KEY(call, state);
  MEMOIZE_SMALL_NULLNESS(call, out);
  if (MEMOIZE_SMALL_FIND(call, &step_table)) {
    MEMOIZE_SMALL_UPDATE(call, state);
    MEMOIZE_SMALL_LOAD(call, out);
    return;
  }
  original_step(state, out);
  MEMOIZE_SMALL_SAVE(call, state);
  MEMOIZE_SMALL_SAVE(call, out);
  MEMOIZE_SMALL_STORE(call, &step_table);
}

TABLE(answer);
int answer(void) {
  MEMOIZE_SMALL(call, 0, sizeof(int));
  int result;
  if (MEMOIZE_SMALL_FIND(call, &answer_table)) {
    MEMOIZE_SMALL_LOAD(call, &result);
    return result;
  }
  result = 42;
  MEMOIZE_SMALL_SAVE(call, &result);
  MEMOIZE_SMALL_STORE(call, &answer_table);
  return result;
}

TABLE(nothing);
void nothing(void) {
  MEMOIZE_SMALL(call, 0, 0);
  if (MEMOIZE_SMALL_FIND(call, &nothing_table)) return;
  MEMOIZE_SMALL_STORE(call, &nothing_table);
}

TABLE(depth);
unsigned depth(int n) {
  MEMOIZE_SMALL(call, sizeof n, sizeof(unsigned));
  MEMOIZE_SMALL_KEY(call, &n);
  if (MEMOIZE_SMALL_FIND(call, &depth_table)) {
    unsigned found;
    MEMOIZE_SMALL_LOAD(call, &found);
    return found;
  }
  {
    const unsigned result = n == 0 ? 1 : (depth(n - 1) * 31 + (unsigned)n) % 1000003;
    MEMOIZE_SMALL_SAVE(call, &result);
    MEMOIZE_SMALL_STORE(call, &depth_table);
    return result;
  }
}

TABLE(split);
struct halves split(int x) {
  MEMOIZE_SMALL(call, sizeof x, sizeof(struct halves));
  MEMOIZE_STORAGE(struct halves) found;
  MEMOIZE_SMALL_KEY(call, &x);
  if (MEMOIZE_SMALL_FIND(call, &split_table)) {
    MEMOIZE_SMALL_LOAD(call, &found.memoize_bytes);
    return found.memoize_value;
  }
  {
    const struct halves result = {x % 100, x / 100};
    MEMOIZE_SMALL_SAVE(call, &result);
    MEMOIZE_SMALL_STORE(call, &split_table);
    return result;
  }
}

#define BITS_AT (8 * (__builtin_offsetof(struct item, total) + sizeof(long double)))
static const memoize_field point_fields[] = {MEMOIZE_FIELD(struct point, tag), MEMOIZE_FIELD(struct point, x)};
static const memoize_type point_type = MEMOIZE_TYPE(struct point, point_fields);
static const memoize_field item_fields[] = {MEMOIZE_FIELD(struct item, kind),
                                            MEMOIZE_ARRAY_FIELD(struct item, mass, sizeof(double)),
                                            MEMOIZE_LONG_DOUBLE_FIELD(struct item, total),
                                            MEMOIZE_BIT_FIELD(BITS_AT, 3),
                                            MEMOIZE_BIT_FIELD(BITS_AT + 3, 13),
                                            MEMOIZE_NESTED_FIELD(struct item, corners, &point_type)};
static const memoize_type item_type = MEMOIZE_TYPE(struct item, item_fields);

TABLE(scale);
struct item scale(const struct item* item, int by) {
  const memoize_part parts[] = {MEMOIZE_IN(item, 1, &item_type), MEMOIZE_IN(&by, 1, MEMOIZE_DENSE),
                                MEMOIZE_RESULT(struct item, &item_type)};
  memoize_ticket ticket;
  struct item result;
  if (memoize_lookup(&scale_table, &ticket, parts, COUNT(parts), &result)) return result;
  result = *item;
  result.total *= by;
  result.corners[1].x *= by;
  memoize_store(ticket, &result);
  return result;
}

TABLE(reverse);
void reverse(const int* x, int* y, long n) {
  const memoize_part parts[] = {MEMOIZE_IN(x, n, MEMOIZE_DENSE), MEMOIZE_OUT(y, n, MEMOIZE_DENSE)};
  memoize_ticket ticket;
  long i;
  if (memoize_lookup(&reverse_table, &ticket, parts, COUNT(parts), MEMOIZE_NULL)) return;
  for (i = 0; y && i < n; ++i) y[i] = x[n - 1 - i];
  memoize_store(ticket, MEMOIZE_NULL);
}

// Writes only the places at which the text has a digit.
TABLE(parse);
int parse(const char* text, int* digits, int n) {
  const memoize_part parts[] = {MEMOIZE_STRING(text), MEMOIZE_MAYBE_OUT(digits, n, MEMOIZE_DENSE),
                                MEMOIZE_RESULT(int, MEMOIZE_DENSE)};
  memoize_ticket ticket;
  int result;
  if (memoize_lookup(&parse_table, &ticket, parts, COUNT(parts), &result)) return result;
  for (result = 0; text && result < n && text[result]; ++result)
    if (text[result] >= '0' && text[result] <= '9') digits[result] = text[result] - '0';
  memoize_store(ticket, &result);
  return result;
}

TABLE(clamp);
void clamp(int* values, int n) {
  const memoize_part parts[] = {MEMOIZE_INOUT(values, n, MEMOIZE_DENSE)};
  memoize_ticket ticket;
  int i;
  if (memoize_lookup(&clamp_table, &ticket, parts, COUNT(parts), MEMOIZE_NULL)) return;
  for (i = 0; i < n; ++i)
    if (values[i] < 0) values[i] = 0;
  memoize_store(ticket, MEMOIZE_NULL);
}

TABLE(name);
const char* name(const void* pointer) {
  const memoize_part parts[] = {MEMOIZE_NULLNESS(pointer), MEMOIZE_ADDRESS_RESULT};
  memoize_ticket ticket;
  const char* result;
  if (memoize_lookup(&name_table, &ticket, parts, COUNT(parts), (void*)&result)) return result;
  result = pointer ? "something" : "nothing";
  memoize_store(ticket, (void*)&result);
  return result;
}

TABLE(repeat);
char* repeat(const char* text) {
  const memoize_part parts[] = {MEMOIZE_STRING(text), MEMOIZE_MALLOC_STRING_RESULT};
  memoize_ticket ticket;
  char* result;
  if (memoize_lookup(&repeat_table, &ticket, parts, COUNT(parts), (void*)&result)) return result;
  result = text ? (char*)malloc(2 * strlen(text) + 1) : NULL;
  if (result) strcat(strcpy(result, text), text);
  memoize_store(ticket, (void*)&result);
  return result;
}

TABLE(box);
struct point* box(int x) {
  const memoize_part parts[] = {MEMOIZE_IN(&x, 1, MEMOIZE_DENSE), MEMOIZE_MALLOC_RESULT(struct point, &point_type)};
  memoize_ticket ticket;
  struct point* result;
  if (memoize_lookup(&box_table, &ticket, parts, COUNT(parts), (void*)&result)) return result;
  result = x < 0 ? NULL : (struct point*)malloc(sizeof *result);
  if (result) {
    result->tag = 'p';
    result->x = x;
  }
  memoize_store(ticket, (void*)&result);
  return result;
}

static jmp_buf escape;

TABLE(jump);
static __attribute__((noinline)) void jump(int x) {
  const memoize_part parts[] = {MEMOIZE_IN(&x, 1, MEMOIZE_DENSE)};
  memoize_ticket ticket;
  if (memoize_lookup(&jump_table, &ticket, parts, COUNT(parts), MEMOIZE_NULL)) return;
  if (x % 2) longjmp(escape, 1);
  memoize_store(ticket, MEMOIZE_NULL);
}

static int jumps(int x) {
  if (setjmp(escape)) return 1;
  jump(x);
  return 0;
}

int count_jumps(int calls) {
  int count = 0;
  int i;
  for (i = 0; i < calls; ++i) count += jumps(i % 4);
  return count;
}
