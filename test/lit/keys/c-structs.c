// RUN: %same_c %s -std=c99 -lm | FileCheck %s
#include <complex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum side { BUY, SELL };
typedef struct { char kind; double mass[2]; long double total; unsigned flags : 3; } item;
struct box { short id; item items[2]; };
struct __attribute__((packed)) packed { char tag; int value; };
struct frozen { const int low, high; };
struct vector { int size; double* data; };
struct series { int size; double data[]; };
union word { int i; float f; };

// CHECK: bounds hits=3 misses=1
#pragma memoize
struct frozen bounds(int n) { struct frozen f = {-n, n}; return f; }
// CHECK: copy_of hits=3 misses=1
#pragma memoize
char* copy_of(const char* s) { return __builtin_strdup(s); }
// CHECK: field_only hits=2 misses=2
#pragma memoize
int field_only(const struct box* b) { return b ? b->items[1].kind : -1; }
// CHECK: fresh hits=3 misses=1
#pragma memoize
item* fresh(int n) { item* p = calloc(1, sizeof *p); p->total = n; return p; }
// CHECK: heavier hits=2 misses=2
#pragma memoize
item heavier(item a, enum side s) { a.mass[1] += (int)s; a.total *= a.flags; return a; }
// CHECK: name_of hits=3 misses=1
#pragma memoize
const char* name_of(enum side s) { static const char* const names[] = {"buy", "sell"}; return names[s]; }
// CHECK: rotate hits=3 misses=1
#pragma memoize
double complex rotate(double complex z, long double by) { return z * cexp(I * (double)by); }
// CHECK: series_sum hits=2 misses=2
#pragma memoize
double series_sum(const struct series* s) { double sum = 0; for (int i = 0; i < s->size; ++i) sum += s->data[i]; return sum; }
// CHECK: unpack hits=3 misses=1
#pragma memoize
int unpack(const struct packed* p, union word w) { return p->value + w.i; }
// CHECK: vector_sum hits=2 misses=2
#pragma memoize
double vector_sum(const struct vector* v) { double sum = 0; for (int i = 0; i < v->size; ++i) sum += v->data[i]; return sum; }

int main(void) {
  struct series* s = malloc(sizeof *s + 2 * sizeof(double));
  for (int i = 0; i < 4; ++i) {
    struct box b;
    struct packed p = {1, 7};
    double data[2] = {1, i / 2};
    struct vector v = {2, data};
    union word w = {3};
    char* text = copy_of("abc");
    item* made = fresh(4);
    memset(&b, i * 85, sizeof b);
    for (int k = 0; k < 2; ++k) {
      item* it = &b.items[k];
      it->kind = 1, it->mass[0] = it->mass[1] = 2, it->total = 3, it->flags = i < 2 ? 1 : 5;
    }
    s->size = 2, s->data[0] = 1, s->data[1] = i / 2;
    printf("%d %s %d %Lg %Lg %s ", bounds(2).low, text, field_only(&b), made->total, heavier(b.items[0], SELL).total, name_of(SELL));
    printf("%g %g %d %g\n", cimag(rotate(1, 2)), series_sum(s), unpack(&p, w), vector_sum(&v));
    text[0] = 'x', made->total = 0;
    free(text), free(made);
  }
  free(s);
  return 0;
}
