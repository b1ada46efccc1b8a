// Each argument of printf and scanf gets the use that its conversion gives it.
// RUN: %verdicts %s | FileCheck %s
// RUN: %verdicts %s -O2 -D_FORTIFY_SOURCE=2 | FileCheck %s
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int count;
struct Label {
  char text[8];
};

int ok_numbers(int width, double x) {
  char text[64];
  return snprintf(text, sizeof text, "%*.3f %%m %%p %'ld", width, x, 1L);
}

int ok_string(const struct Label* label) {
  char text[64];
  return snprintf(text, sizeof text, "%2$-10s%1$d", 1, label->text);
}

int ok_choice(int isShort, double x) {
  static const char kLong[] = "%.17g";
  const char* format = isShort ? "%g" : kLong;
  char text[64];
  return sprintf(text, format, x);
}

int ok_bounded_field(const struct Label* label) {
  char text[64];
  return sprintf(text, "%.8s", label->text);
}

static int printTo(char* text, size_t size, const char* format, ...) {
  va_list values;
  va_start(values, format);
  int length = vsnprintf(text, size, format, values);
  va_end(values);
  return length;
}

int ok_wrapped(int n) {
  char text[64];
  return printTo(text, sizeof text, "%d %s", n, "items");
}

int ok_scan(const char* line, double* x) {
  char word[16];
  int used = 0;
  return sscanf(line, "%15[^]%p] %*d %lf%n", word, x, &used) + used;
}

char* ok_scan_allocates(const char* line) {
  char* word = NULL;
  sscanf(line, "%ms", &word);
  return word;
}

// CHECK: no_errno: it reads 'errno'
int no_errno(int line) {
  char text[200];
  return snprintf(text, sizeof text, "%d: %-20m", line);
}

// CHECK: no_pointer: it formats a pointer
int no_pointer(const char* name) {
  char text[64];
  return sprintf(text, "%#18p", name);
}

// CHECK: no_count: it writes the global 'count'
int no_count(int n) {
  char text[64];
  return sprintf(text, "%d%n", n, &count);
}

// The name needs no terminator, so a key may not look for one.
// CHECK: no_precision: {{.*}}'name'
int no_precision(const char* name, int length) {
  char text[64];
  return snprintf(text, sizeof text, "%.*s", length, name);
}

// CHECK: no_given_format: it uses a format that is not a literal
int no_given_format(const char* format, int n) {
  char text[64];
  return snprintf(text, sizeof text, format, n);
}

// CHECK: no_custom_conversion: it uses a format
int no_custom_conversion(int n) {
  char text[64];
  return sprintf(text, "%W", n);
}

static int describe(char* text, const char* format, ...) {
  va_list values;
  va_start(values, format);
  int length = vsprintf(text, format, values);
  va_end(values);
  return length;
}

// CHECK: no_wrapped_errno: it reads 'errno'
int no_wrapped_errno(int line) {
  char text[200];
  return describe(text, "%d: %m", line);
}

// CHECK: no_scanned_pointer: it uses a pointer whose target cannot be followed
int no_scanned_pointer(const char* line) {
  int* target = NULL;
  return sscanf(line, "%p", &target) == 1 ? *target : 0;
}
