// --all leaves alone what an intercept could break, and no more.
// RUN: memoize-rewrite --all %s -- -w | grep -o 'TABLE_INIT("[a-z_]*' | cut -d'"' -f2 | xargs | FileCheck %s
// CHECK: {{^}}factorial fibonacci gcd digit_sum even odd search unrelated marked_loop{{$}}
typedef __SIZE_TYPE__ size_t;
void (*signal(int, void (*)(int)))(int);

long loop(long n, long sum) { return n == 0 ? sum : loop(n - 1, (sum + n) % 7); }
long triangle(long n) { return n == 0 ? 0 : n + triangle(n - 1); }
int is_odd(unsigned n);
int is_even(unsigned n) { return n == 0 || is_odd(n - 1); }
int is_odd(unsigned n) { return n != 0 && is_even(n - 1); }
double flip_back(int n, double x);
double flip(int n, double x) { return x < 0 ? flip_back(n, -x) : x; }
double flip_back(int n, double x) { return n == 0 ? x : flip(n - 1, -x); }
void count_down(long n) { if (n > 0) count_down(n - 1); }

long factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
long fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
int gcd(int a, int b) { return b == 0 ? a : gcd(b, a % b); }
int digit_sum(int n) { return n == 0 ? 0 : n % 10 + digit_sum(n / 10); }
double odd(int n, double x);
double even(int n, double x) { return x < 0 ? (n % 2 ? odd(n, -x) : even(n, -x)) : n + x; }
double odd(int n, double x) {
  if (x < 0.0) return even(n, -x);
  return n - x;
}
int search(int low, int high, int square) {
  const int middle = low + (high - low) / 2;
  if (low >= high) return low;
  return middle * middle < square ? search(middle + 1, high, square) : search(low, middle, square);
}

int fill(double* x) { *x = 1; }

struct image { char pixels[1 << 20]; };
struct image blank(void) { struct image result = {{0}}; return result; }
int corner(struct image image) { return image.pixels[0]; }

static size_t round_up(size_t n) { return (n + 15) / 16 * 16; }
void* malloc(size_t n) { static char heap[4096]; static size_t top; return heap + (top += round_up(n)); }
const char* __asan_default_options(void) { return "detect_leaks=0"; }

volatile int stopped;
static int code_of(int number) { return 128 + number; }
static void stop(int number) { stopped = code_of(number); }
void install(void) { signal(2, stop); }
int unrelated(int n) { return n + 1; }

#pragma memoize
long marked_loop(long n, long sum) { return n == 0 ? sum : marked_loop(n - 1, sum + n); }
