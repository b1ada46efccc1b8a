// What trusted code is given is keyed and replayed. Its own counters and output are not.
// RUN: memoize-cc %gcc %s -o %t && %counts %t | FileCheck %s
#include <stdarg.h>
#include <stdio.h>

struct Table {
  const double* values;
  int size;
};

double input[2], output[2];
static int level = 1;
int messages;

double first(const double* u) { return u[0]; }
double second(const double* u) { return u[1]; }
double last(const struct Table* table) { return table->values[table->size - 1]; }
void twice(double* to, const double* from) { to[0] = 2 * from[0]; }
double (*pick)(const double*) = first;
void (*step)(double*, const double*) = twice;

void say(const char* format, ...) {
  static int lines;
  va_list arguments;
  va_start(arguments, format);
  if (level > 1) vfprintf(stderr, format, arguments);
  va_end(arguments);
  ++lines, ++messages;
}

#pragma memoize trust(pick)
double picked(void) { return pick(input); }

#pragma memoize trust(step) inout(output)
void stepped(void) { step(output, input); }

#pragma memoize trust(f) in(table->values[table->size])
double through_field(double (*f)(const struct Table*), const struct Table* table) { return f(table); }

#pragma memoize trust(f) in(input)
double through_local(double (*f)(const struct Table*)) {
  const struct Table table = {input, 2};
  return f(&table);
}

#pragma memoize trust(say)
int logged(int n) {
  say("%s %d\n", "logged", n);
  return n;
}

int main(void) {
  const struct Table table = {input, 2};
  for (int round = 0; round < 4; ++round) {
    input[0] = round / 2 + 1;
    input[1] = 10 * input[0];
    output[0] = 0;
    stepped();
    printf("%g %g %g %g %d\n", picked(), output[0], through_field(last, &table), through_local(last), logged(7));
  }
  pick = second;
  printf("%g %d\n", picked(), messages);
}
// CHECK: 1 2 10 10 7
// CHECK-NEXT: 1 2 10 10 7
// CHECK-NEXT: 2 4 20 20 7
// CHECK-NEXT: 2 4 20 20 7
// CHECK-NEXT: 20 1
// CHECK: logged hits=3 misses=1
// CHECK: picked hits=2 misses=3
// CHECK: stepped hits=2 misses=2
// CHECK: through_field hits=2 misses=2
// CHECK: through_local hits=2 misses=2
