// `trust` and `assume_pure` leave no input out of the key, and no output that the user's code hands over.
// RUN: memoize-rewrite --explain 'Model::*' %s -- -std=c++17 | FileCheck %s
#include <cstdio>
#include <functional>
#include <iostream>
#include <map>
#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

struct Shape {
  virtual ~Shape() = default;
  virtual double area() const = 0;
};
struct Circle : Shape {
  double area() const override { return 3; }
};
struct Cell {
  double weight;
  int visits;
};

double unseen_sum(const double* values);
void unseen_fill(double* values);
double unseen_area(const Shape& shape);
void fill(double* values) { values[0] = 1; }
[[memoize(assume_pure)]] void noisy_fill(double* values) { values[0] = std::puts("fill"); }
bool is_circle(const Shape& shape) { return dynamic_cast<const Circle*>(&shape); }
double later_rate();

struct Model {
  double nodes[2], results[2];
  double* cursor;
  double (*read)(const double*);
  void (*write)(double*, const double*);
  std::function<double(double)> curve;
  std::unique_ptr<Shape> shape;
  std::vector<Cell> cells;
  std::map<int, double> settings;
  std::unordered_map<int, double> cache;
  std::mutex lock;
  int calls;

  // CHECK-LABEL: 'Model::reads' can be memoized
  // CHECK-NEXT: key:
  // CHECK-NEXT: this->nodes
  // CHECK-NEXT: the address in this->read
  // CHECK-NEXT: outputs: none
  [[memoize(trust(read))]] double reads() { return read(nodes); }
  // CHECK-LABEL: 'Model::writes' cannot be memoized
  // CHECK-NEXT: 1. it writes the memory behind the member 'cursor'
  // CHECK: add 'inout(cursor[COUNT])'
  [[memoize(trust(write))]] void writes() { write(cursor, nodes); }
  // CHECK-LABEL: 'Model::writes_as_advised' can be memoized
  // CHECK: this->cursor[2]: read and written
  [[memoize(trust(write), inout(cursor[2]))]] void writes_as_advised() { write(cursor, nodes); }
  // CHECK-LABEL: 'Model::sums' can be memoized
  // CHECK-NEXT: key:
  // CHECK-NEXT: this->nodes
  [[memoize(trust(unseen_sum))]] double sums() { return unseen_sum(nodes); }
  // CHECK-LABEL: 'Model::fills_unseen' cannot be memoized
  // CHECK: add 'inout(results)'
  [[memoize(trust(unseen_fill))]] void fills_unseen() { unseen_fill(results); }
  // CHECK-LABEL: 'Model::fills' cannot be memoized
  // CHECK: add 'inout(results)'
  [[memoize(trust(fill))]] void fills() { fill(results); }
  // CHECK-LABEL: 'Model::fills_noisily' cannot be memoized
  // CHECK: add 'inout(results)'
  void fills_noisily() { noisy_fill(results); }
  // CHECK-LABEL: 'Model::hands_over' cannot be memoized
  // CHECK-NEXT: dynamic type of 'any'
  [[memoize(trust(unseen_area))]] double hands_over(const Shape& any) { return unseen_area(any); }
  // CHECK-LABEL: 'Model::asks_trusted' cannot be memoized
  // CHECK-NEXT: dynamic type of 'any'
  [[memoize(trust(is_circle))]] bool asks_trusted(const Shape& any) { return is_circle(any); }

  // CHECK-LABEL: 'Model::asks' cannot be memoized
  // CHECK-NEXT: dynamic type of 'any'
  [[memoize(assume_pure)]] bool asks(const Shape& any) { return is_circle(any); }
  // CHECK-LABEL: 'Model::calls_function' cannot be memoized
  // CHECK-NEXT: it calls through the member 'curve'
  [[memoize(assume_pure)]] double calls_function() const { return curve(1); }
  // CHECK-LABEL: 'Model::calls_virtual' cannot be memoized
  // CHECK-NEXT: it calls through the member 'shape'
  [[memoize(assume_pure)]] double calls_virtual() const { return shape->area(); }
  // CHECK-LABEL: 'Model::reads_hidden' can be memoized
  // CHECK: 'rate', by its contents
  [[memoize(assume_pure)]] double reads_hidden() const { return later_rate(); }
  // CHECK-LABEL: 'Model::compares' can be memoized
  // CHECK: the distance from
  [[memoize(assume_pure)]] bool compares(const double* a, const double* b) const { return a == b; }
  // CHECK-LABEL: 'Model::visits' can be memoized
  // CHECK: this->cells
  [[memoize(assume_pure)]] double visits() { return ++cells[0].visits, cells[0].weight; }
  // CHECK-LABEL: 'Model::looks_up' can be memoized
  // CHECK: this->settings
  [[memoize(assume_pure)]] double looks_up() { return settings[1]; }

  // A function's own counters, caches, locks and output stay out.
  // CHECK-LABEL: 'Model::keeps_state' can be memoized
  // CHECK-NEXT: key:
  // CHECK-NEXT: {{^ +n$}}
  // CHECK-NEXT: outputs: none
  [[memoize(assume_pure)]] double keeps_state(int n) {
    const std::lock_guard<std::mutex> guard(lock);
    std::cout << ++calls << std::endl;
    return cache.count(n) ? cache.at(n) : cache[n] = n;
  }
  void count() { ++calls; }
  // CHECK-LABEL: 'Model::counts' can be memoized
  // CHECK-NEXT: key: none
  [[memoize(trust(count))]] int counts() { return count(), 1; }
};

static double rate;
void set_rate(double value) { rate = value; }
double later_rate() { return rate; }
