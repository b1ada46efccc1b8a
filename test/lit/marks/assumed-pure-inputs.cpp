// `assume_pure` skips a lock and a counter. What lies beside them, is only loaded, or is changed and restored, is keyed.
// RUN: %same_cxx %s -std=c++17 | FileCheck %s
#include <atomic>
#include <cstdio>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

static std::atomic<int> order{2}, visits{0};
static int calls;

struct Quote {
  double price = 1;
  long uses = 0;
};
struct Asset {
  double price;
  std::string note;
};

struct Book {
  std::map<int, Quote> byId{{1, {}}};
  std::optional<Quote> last = Quote{};
  std::vector<Asset> assets{{1, ""}};
  mutable std::mutex lock;
  std::vector<double> quotes{1, 2};
  double spot = 1;
  double value() const { return spot * spot; }

  // CHECK: Book::delta hits=2 misses=2
  [[memoize(assume_pure)]] double delta(double h) {
    const double saved = spot;
    spot = saved + h;
    const double up = value();
    spot = saved;
    return (up - value()) / h;
  }
  // CHECK: Book::latest hits=
  [[memoize(assume_pure)]] double latest() { return ++last->uses, last->price; }
  // CHECK: Book::lookUp hits=
  [[memoize(assume_pure)]] double lookUp(int id) { return ++byId[id].uses, byId[id].price; }
  // CHECK: Book::marked hits=
  [[memoize(assume_pure)]] double marked() { return assets[0].note = "priced", assets[0].price; }
  // CHECK: Book::middle hits=2 misses=2
  [[memoize(assume_pure)]] double middle() const {
    const std::lock_guard<std::mutex> guard(lock);
    return (quotes[0] + quotes[1]) / 2;
  }
};

// CHECK: scaled hits=2 misses=2
[[memoize(assume_pure)]] static double scaled(double x) { return ++calls, ++visits, x * order.load(); }

static double state[2];
// CHECK: slots hits=
[[memoize(assume_pure)]] static double slots(double x) { return state[0] += 1, x * state[1]; }

int main() {
  Book book;
  for (int round = 0; round < 4; ++round) {
    book.byId[1].price = book.last->price = book.assets[0].price = round / 2;
    std::printf("%g %g %g\n", book.latest(), book.lookUp(1), book.marked());
    book.spot = book.quotes[1] = state[1] = order = 3 + round / 2;
    std::printf("%g %g %g %g\n", book.delta(0.5), book.middle(), scaled(2), slots(2));
  }
}
