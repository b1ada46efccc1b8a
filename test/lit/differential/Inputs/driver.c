// Calls the functions of the seeds on its command line, and prints for each a checksum of what its calls left behind.
//
// Every call is made twice. The measuring copy runs first, on roomy arrays, and finds how much of each the call needs.
// The copy under test then gets heap blocks of exactly those sizes. With DRIVER_TRACE set, each call is printed.

#include "driver.h"

#include <math.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
  ROOM = 1536,  // The most bytes in an array.
  MAX_TRIPS = 500,
  ARGUMENT_SETS = 10,
  MAX_DRAWS = 60,
  CHANGES_PER_ARRAY = 16,
  SECONDS_PER_FUNCTION = 60,
  NULL_ARRAY = -1,
};

// All that a call can read.
static struct {
  double scalars[MAX_SCALARS];
  int statics[MAX_STATIC_CELLS];
  int source[MAX_ARRAYS];  // The array that each pointer leads to: its own, an earlier one, or NULL_ARRAY.
  char contents[MAX_ARRAYS][ROOM];
} input;

static const struct subject* subject;
static int scalar_count, array_count;
static uint64_t random_state, checksum;
static int calls, tracing;

// The zeros after each array end a string, and keep a pointer to its end apart from the next array.
static _Alignas(16) char roomy[MAX_ARRAYS][ROOM + 16];
static size_t needed[MAX_ARRAYS];
static int trips;
static jmp_buf abandoned;

void require_defined(int condition) {
  if (!condition) longjmp(abandoned, 1);
}

void count_trip(void) { require_defined(++trips <= MAX_TRIPS); }

size_t array_of(const void* pointer) {
  uintptr_t position = (uintptr_t)pointer - (uintptr_t)roomy;
  require_defined(position < sizeof roomy);
  return position / sizeof roomy[0];
}

void* reach(const void* base, double offset, double bytes) {
  size_t array = array_of(base);
  double start = (double)((const char*)base - roomy[array]) + offset;
  require_defined(start >= 0 && bytes >= 0 && start + bytes <= ROOM);
  if ((size_t)(start + bytes) > needed[array]) needed[array] = (size_t)(start + bytes);
  return roomy[array] + (size_t)start;
}

const char* reach_string(const char* text, size_t limit) {
  size_t length = strlen(reach(text, 0, 0)) + 1;
  return reach(text, 0, (double)(length < limit ? length : limit));
}

static int below(int limit) {
  random_state = random_state * 6364136223846793005U + 1442695040888963407U;
  return (int)((random_state >> 33) % (uint64_t)limit);
}

static double draw_scalar(char role) {
  static const double counts[] = {0, 0, 1, 1, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 7, 9, 1000};
  static const double reals[] = {-1.5, -0.0, 0, 0.25, 0.5, 1, 1, 2, 2.5, 4, NAN};
  if (strchr("NOS", role) && below(10) == 0) return -1 - below(2);
  switch (role) {
    case 'n':
    case 'N': return counts[below(sizeof counts / sizeof counts[0])];
    case 'o':
    case 'O': return below(5);
    case 's':
    case 'S': return below(12) == 0 ? 0 : 1 + below(3);
    case 'b': return below(3);
    default: return reals[below(sizeof reals / sizeof reals[0])];
  }
}

static size_t cell_size(char kind) { return kind == 'd' ? sizeof(double) : kind == 'c' ? 1 : sizeof(int); }

static size_t element_size(const char* layout) {
  size_t size = 0;
  for (; *layout; ++layout) size += cell_size(*layout);
  return size;
}

// Zeros and negative values are common enough to end the loops that look for them.
static void draw_cell(char kind, char* cell) {
  int integer = below(8) - 1;
  double real = (below(14) - 2) * 0.5;
  float single = (float)real;
  if (kind == 'd') memcpy(cell, &real, sizeof real);
  if (kind == 'f') memcpy(cell, &single, sizeof single);
  if (kind == 'i') memcpy(cell, &integer, sizeof integer);
  if (kind == 'c') *cell = "\0\0aabcd "[integer + 1];
}

static void set_static(int cell, int value) {
  input.statics[cell] = value;
  subject->tested.set_static(cell, value);
  subject->measuring.set_static(cell, value);
}

static void draw_input(void) {
  for (int i = 0; i < scalar_count; ++i) input.scalars[i] = draw_scalar(subject->scalars[i]);
  for (int i = 0; i < subject->static_cells; ++i) set_static(i, below(6));
  for (int i = 0; i < array_count; ++i) {
    const char* layout = subject->arrays[i];
    const char* kind = layout;
    for (size_t at = 0; at < ROOM; at += cell_size(*kind), kind = kind[1] ? kind + 1 : layout) {
      draw_cell(*kind, input.contents[i] + at);
    }
    int other = below(array_count);
    int aliases = other < i && input.source[other] == other && !strcmp(layout, subject->arrays[other]) && !below(3);
    input.source[i] = aliases ? other : below(10) == 0 ? NULL_ARRAY : i;
  }
}

static double invoke(const struct copy* copy, char* const* blocks) {
  void* pointers[MAX_ARRAYS];
  for (int i = 0; i < array_count; ++i) pointers[i] = input.source[i] == NULL_ARRAY ? NULL : blocks[input.source[i]];
  return subject->invoke(copy->function, input.scalars, pointers);
}

// Fills `needed` with whole elements. Returns whether the call is well defined.
static int measure(void) {
  char* blocks[MAX_ARRAYS];
  for (int i = 0; i < array_count; ++i) {
    blocks[i] = memcpy(roomy[i], input.contents[i], ROOM);
    needed[i] = 0;
  }
  trips = 0;
  if (setjmp(abandoned)) return 0;
  invoke(&subject->measuring, blocks);
  for (int i = 0; i < array_count; ++i) {
    size_t element = element_size(subject->arrays[i]);
    needed[i] = (needed[i] + element - 1) / element * element;
  }
  return 1;
}

static void add_to_checksum(const void* bytes, size_t size) {
  for (size_t i = 0; i < size; ++i) checksum = (checksum ^ ((const unsigned char*)bytes)[i]) * 1099511628211U;
}

static void trace_arguments(const char* change, int which, size_t byte) {
  printf("call %d, %s %d at byte %zu: scalars", calls, change, which, byte);
  for (int i = 0; i < scalar_count; ++i) printf(" %g", input.scalars[i]);
  printf("; array bytes");
  for (int i = 0; i < array_count; ++i) {
    if (input.source[i] == NULL_ARRAY) {
      printf(" null");
    } else if (input.source[i] != i) {
      printf(" (array %d)", input.source[i]);
    } else {
      printf(" %zu", needed[i]);
    }
  }
  printf("\n");
}

// Makes the call if it is well defined, and returns whether it was. The arguments only describe it in a trace.
static int call(const char* change, int which, size_t byte) {
  if (!measure()) return 0;
  if (tracing) trace_arguments(change, which, byte);
  // AddressSanitizer lets a program read one byte of malloc(0), so an empty array is the end of a block.
  const size_t before_empty = 16;
  char* blocks[MAX_ARRAYS];
  for (int i = 0; i < array_count; ++i) {
    char* block = malloc(needed[i] ? needed[i] : before_empty);
    if (!block) abort();
    blocks[i] = needed[i] ? memcpy(block, input.contents[i], needed[i]) : block + before_empty;
  }
  double result = invoke(&subject->tested, blocks);
  add_to_checksum(&result, sizeof result);
  for (int i = 0; i < array_count; ++i) {
    add_to_checksum(blocks[i], needed[i]);
    free(needed[i] ? blocks[i] : blocks[i] - before_empty);
  }
  if (tracing) printf("  result %g, checksum %016llx\n", result, (unsigned long long)checksum);
  ++calls;
  return 1;
}

// Changes each cell in turn. Of a long array it changes a sample, and the last cell.
static void change_array(int array, size_t size) {
  const char* layout = subject->arrays[array];
  const char* kind = layout;
  int cells = (int)(size / element_size(layout) * strlen(layout));
  for (size_t at = 0; at < size; at += cell_size(*kind), kind = kind[1] ? kind + 1 : layout) {
    size_t bytes = cell_size(*kind);
    if (at + bytes < size && below(cells) >= CHANGES_PER_ARRAY) continue;
    char* cell = input.contents[array] + at;
    char old[sizeof(double)];
    memcpy(old, cell, bytes);
    while (!memcmp(old, cell, bytes)) draw_cell(*kind, cell);
    call("changed array", array, at);
    memcpy(cell, old, bytes);
  }
}

// Follows a call with others that differ from it in one cell, and then repeats it.
static void change_each_cell(void) {
  size_t sizes[MAX_ARRAYS];
  memcpy(sizes, needed, sizeof sizes);
  for (int i = 0; i < array_count; ++i) change_array(i, sizes[i]);
  for (int i = 0; i < subject->static_cells; ++i) {
    int old = input.statics[i];
    set_static(i, (old + 1 + below(5)) % 6);
    call("changed static", i, 0);
    set_static(i, old);
  }
  for (int i = 0; i < scalar_count; ++i) {
    double old = input.scalars[i];
    input.scalars[i] = draw_scalar(subject->scalars[i]);
    call("changed scalar", i, 0);
    input.scalars[i] = old;
  }
  call("repeated input", 0, 0);
}

static void test_subject(void) {
  printf("seed %d\n", subject->seed);
  alarm(SECONDS_PER_FUNCTION);
  random_state = (uint64_t)subject->seed;
  checksum = 0;
  calls = 0;
  scalar_count = (int)strlen(subject->scalars);
  array_count = 0;
  while (subject->arrays[array_count]) ++array_count;
  for (int draws = 0, sets = 0; draws < MAX_DRAWS && sets < ARGUMENT_SETS; ++draws) {
    draw_input();
    if (!call("new input", sets, 0)) continue;
    change_each_cell();
    ++sets;
  }
  printf("calls %d checksum %016llx\n", calls, (unsigned long long)checksum);
}

int main(int argc, char** argv) {
  tracing = getenv("DRIVER_TRACE") != NULL;
  setvbuf(stdout, NULL, _IOLBF, 0);
  for (int i = 1; i < argc; ++i) {
    for (subject = subjects; subject < subjects + subject_count; ++subject) {
      if (subject->seed == atoi(argv[i])) test_subject();
    }
  }
  return 0;
}
