// A va_list leads to arguments that no key holds. A function that fills its own is keyed on what it fills it with.
// RUN: %verdicts %s
#include <stdarg.h>
#include <stdio.h>

int no_sum(int n, va_list values) { return n > 0 ? va_arg(values, int) : 0; }
int no_next(va_list* values) { return va_arg(*values, int); }
int no_length(va_list values) { return vsnprintf(NULL, 0, "%d", values); }

static int first(int n, ...) {
  va_list values;
  va_start(values, n);
  const int result = no_sum(n, values);
  va_end(values);
  return result;
}
int ok_caller(int a) { return first(1, a); }
