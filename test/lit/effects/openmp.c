// A function may use threads of its own, and may not work with its caller's.
// RUN: %verdicts %s -fopenmp | FileCheck %s

double total;
int level;
#pragma omp threadprivate(level)

// CHECK: no_orphan: it uses the OpenMP directive 'for'
static double no_orphan(int n) {
  double sum = 0;
#pragma omp for
  for (int i = 0; i < n; ++i) sum += i;
  return sum;
}

double ok_own_team(int n) {
  double sum = 0;
#pragma omp parallel reduction(+ : sum)
  sum += no_orphan(n);
  return sum;
}

// It also waits for the tasks that its caller has made.
// CHECK: no_taskwait: it uses the OpenMP directive 'task'
static long no_taskwait(int n) {
  long a, b;
  if (n < 2) return n;
#pragma omp task shared(a)
  a = no_taskwait(n - 1);
  b = no_taskwait(n - 2);
#pragma omp taskwait
  return a + b;
}

long ok_tasks_in_own_team(int n) {
  long result;
#pragma omp parallel
#pragma omp single
  result = no_taskwait(n);
  return result;
}

long ok_taskgroup(int n) {
  long a, b;
  if (n < 2) return n;
#pragma omp taskgroup
  {
#pragma omp task shared(a)
    a = ok_taskgroup(n - 1);
    b = ok_taskgroup(n - 2);
  }
  return a + b;
}

// CHECK: no_atomic: it shares 'sum' with other threads
static void no_atomic(double* sum, double x) {
#pragma omp atomic
  *sum += x;
}

double ok_atomic_on_local(int n) {
  double sum = 0;
#pragma omp parallel for
  for (int i = 0; i < n; ++i) no_atomic(&sum, i);
  return sum;
}

static void add(double* sum, double x) { *sum += x; }

// CHECK: no_critical: it shares 'sum' with other threads
void no_critical(double* sum, int n) {
#pragma omp parallel for
  for (int i = 0; i < n; ++i) {
#pragma omp critical
    add(sum, i);
  }
}

int ok_critical_on_local(int n) {
  int best = 0;
#pragma omp parallel for
  for (int i = 0; i < n; ++i) {
#pragma omp critical
    if (i % 7 > best) best = i % 7;
  }
  return best;
}

// CHECK: no_reduction: it writes the global 'total'
int no_reduction(int n) {
#pragma omp parallel reduction(&& : total)
  (void)n;
  return n;
}

static int currentLevel(void) { return level; }

// CHECK: no_threadprivate: its OpenMP threads use their own copies of 'level'
int no_threadprivate(int n) {
  int sum = 0;
#pragma omp parallel for reduction(+ : sum)
  for (int i = 0; i < n; ++i) sum += currentLevel();
  return sum;
}

// CHECK: no_copyin: it uses the OpenMP directive 'parallel'
int no_copyin(int n) {
#pragma omp parallel copyin(level)
  (void)n;
  return n;
}

// CHECK: no_target: it uses the OpenMP directive 'target'
int no_target(int n) {
#pragma omp target map(tofrom : n)
  ++n;
  return n;
}

int ok_section_of_local(int n) {
  int bins[4] = {0};
#pragma omp parallel for reduction(+ : bins[0:4])
  for (int i = 0; i < n; ++i) ++bins[i % 4];
  return bins[1];
}
