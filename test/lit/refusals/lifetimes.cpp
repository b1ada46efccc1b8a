// No key can read an object whose life starts in the call, and no hit can end one.
// RUN: %verdicts %s -std=c++20 | FileCheck %s
#include <list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

struct Entry {
  int id;
  std::string text;
  std::optional<std::string> note;
};

// CHECK: no_new: it starts or ends the life of an object in 'slot'
void no_new(std::string* slot, int n) { new (slot) std::string(n, '-'); }
// CHECK: no_destructor: it starts or ends the life of an object in 'text'
void no_destructor(std::string& text) { text.~basic_string(); }
// CHECK: no_construct_at: it starts or ends the life of an object in 'entry.text'
void no_construct_at(Entry& entry) { std::construct_at(&entry.text, "new"); }
// CHECK: no_destroy_at: it starts or ends the life of an object in 'entry'
void no_destroy_at(Entry* entry) { std::destroy_at(entry); }
// CHECK: no_ranges: it starts or ends the life of an object in 'slot'
void no_ranges(std::string* slot) { std::ranges::construct_at(slot, "new"); }
// CHECK: no_fill: it starts or ends the life of an object in 'slots'
void no_fill(std::string (&slots)[2]) { std::uninitialized_fill(slots, slots + 2, "new"); }
// CHECK: no_span: it starts or ends the life of an object in 'slots'
void no_span(std::span<std::string> slots) { std::construct_at(slots.data(), "new"); }
// CHECK: no_whole_optional: it starts or ends the life of an object in 'slot'
void no_whole_optional(std::optional<std::string>* slot) { std::construct_at(slot, "new"); }

void ok_number(double* slot) { new (slot) double(1); }
void ok_vector(std::vector<std::string>& lines) { lines.emplace_back("new"); }
void ok_list(std::list<std::string>& lines) { lines.clear(); }
void ok_optional(Entry& entry) { entry.note.emplace("new"); }
void ok_reset(std::optional<std::string>& note) { note.reset(); }
void ok_variant(std::variant<int, std::string>& value) { value.emplace<1>("new"); }
std::size_t ok_own_copy(std::string text) {
  std::destroy_at(&text);
  return std::construct_at(&text, "new")->size();
}

struct Grid {
  int n;
  std::vector<double> early;
  double first, step, last = no_by_default(false);
  std::vector<double> late;
  Grid(int count) : n(count), early(2), first(ok_earlier(true)), step(no_later(true)), late(2) { ok_in_body(true); }
  double ok_earlier(bool uniform) const { return uniform ? 1.0 / n : early[1]; }
  double ok_in_body(bool uniform) const { return uniform ? 1.0 / n : late[1]; }
  // CHECK: no_later: a member initialiser may call it before the member 'late' is constructed
  double no_later(bool uniform) const { return uniform ? 1.0 / n : late[1]; }
  double no_by_default(bool full) const { return full ? late[1] : 0; }
};

struct Order {
  double* balance;
  double total;
  ~Order() { *balance += total; }
};
// CHECK: no_changed_copy: it changes 'order', whose destructor has effects
double no_changed_copy(Order order, double fee) { return order.total += fee; }
double ok_read_copy(Order order, double fee) { return order.total + fee; }
