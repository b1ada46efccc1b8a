// A hash container from a hit must iterate and grow as the original does. headers_test.py builds this against each
// standard library. Exits with 0 if all is well.

#include <cstdio>
#include <memoize/memoize.hpp>
#include <random>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

namespace {

using Set = std::unordered_set<unsigned>;
using Multimap = std::unordered_multimap<std::string, unsigned>;

constexpr unsigned kSeeds = 1000;
int failures = 0;

void expect(bool holds, const char* what, unsigned seed) {
  if (!holds && ++failures < 20) std::printf("failed: %s, with seed %u\n", what, seed);
}

void add(Set& set, unsigned number) { set.insert(number); }
void add(Multimap& map, unsigned number) { map.emplace(std::to_string(number % 9), number); }

unsigned numberIn(unsigned element) { return element; }
unsigned numberIn(const Multimap::value_type& element) { return element.second; }

// Applies a few operations that the seed chooses. Seed 0 does nothing.
template <class T>
void change(T& container, unsigned seed) {
  std::mt19937 random(seed);
  for (unsigned step = 0; step < seed % 6; ++step) {
    const float loads[] = {0.25F, 0.7F, 1, 3, 40};
    switch (random() % 9) {
      case 0: container.max_load_factor(loads[random() % 5]); break;
      case 1: container.rehash(random() % 3 * (random() % 20)); break;
      case 2: container.reserve(random() % 12); break;
      case 3: container.clear(); break;
      case 4:
        if (!container.empty()) container.erase(container.begin());
        break;
      default:
        for (auto count = random() % (seed % 2 != 0 ? 4 : 30); count != 0; --count)
          add(container, static_cast<unsigned>(random() % 1000));
    }
  }
}

template <class T>
T made(unsigned seed) {
  T container;
  change(container, seed);
  return container;
}

// The order of the elements now, and the bucket count after each of many insertions.
template <class T>
std::vector<size_t> future(T& container) {
  std::vector<size_t> seen;
  for (unsigned step = 0; step < 50; ++step) {
    if (step % 49 == 0)
      for (const auto& element : container) seen.push_back(numberIn(element));
    seen.push_back(container.bucket_count());
    add(container, 5000 + step);
  }
  return seen;
}

template <class T>
bool behaveAlike(T& a, T&& b) {
  return future(a) == future(b);
}

// It has no move constructor, so a replay would copy it.
template <class T>
struct Copied {
  ~Copied() {}  // NOLINT(modernize-use-equals-default)
  T container;
};

template <class T>
void checkResults() {
  static memoize_table table = MEMOIZE_TABLE_INIT_WITH("results", "", __FILE__, __LINE__, MEMOIZE_ALWAYS, 0);
  static memoize_table copied_table = MEMOIZE_TABLE_INIT_WITH("copied", "", __FILE__, __LINE__, MEMOIZE_ALWAYS, 0);
  const auto records =
      memoize::records(memoize::record<Copied<T>>([](auto& o) { return memoize::fields(o.container); }));
  for (unsigned call = 0; call < 2 * kSeeds; ++call) {
    const unsigned seed = call / 2;
    const auto nest = [seed] {
      std::vector<T> one;
      one.push_back(made<T>(seed));
      return one;
    };
    std::vector<T> nested = memoize::call(table, nest, memoize::by_value(seed));
    expect(behaveAlike(nested.front(), made<T>(seed)), "result", seed);
    const auto wrap = [seed] { return Copied<T>{made<T>(seed)}; };
    Copied<T> copied = memoize::call(copied_table, wrap, memoize::by_value(seed), records);
    expect(behaveAlike(copied.container, made<T>(seed)), "result without a move constructor", seed);
  }
  expect(memoize_table_statistics(&table).hits > kSeeds * 8 / 10, "most results hit", 0);
}

// Different seeds often leave the same elements and buckets, and differ only in what the library hides.
template <class T>
void checkInputsAndOutputs() {
  static memoize_table in_table = MEMOIZE_TABLE_INIT_WITH("in", "", __FILE__, __LINE__, MEMOIZE_ALWAYS, 0);
  static memoize_table out_table = MEMOIZE_TABLE_INIT_WITH("out", "", __FILE__, __LINE__, MEMOIZE_ALWAYS, 0);
  static memoize_table inout_table = MEMOIZE_TABLE_INIT_WITH("inout", "", __FILE__, __LINE__, MEMOIZE_ALWAYS, 0);
  for (unsigned call = 0; call < 2 * kSeeds; ++call) {
    const unsigned seed = call / 2;
    const T input = made<T>(seed);
    const auto grow_copy = [&input] {
      T copy = input;
      return future(copy);
    };
    expect(memoize::call(in_table, grow_copy, memoize::in(input)) == grow_copy(), "input", seed);

    const unsigned edit = seed % 4;
    T output = made<T>(seed);
    T expected = made<T>(seed);
    const auto refill = [edit](T& container) {
      container.clear();
      change(container, edit);
    };
    refill(expected);
    memoize::call(out_table, [&] { refill(output); }, memoize::out(output), memoize::by_value(edit));
    expect(behaveAlike(output, std::move(expected)), "output", seed);

    T both = made<T>(seed);
    T changed = made<T>(seed);
    change(changed, edit);
    memoize::call(inout_table, [&] { change(both, edit); }, memoize::inout(both), memoize::by_value(edit));
    expect(behaveAlike(both, std::move(changed)), "input and output", seed);
  }
  expect(memoize_table_statistics(&in_table).hits >= kSeeds, "inputs hit", 0);
  expect(memoize_table_statistics(&out_table).hits > kSeeds * 8 / 10, "most outputs hit", 0);
}

}  // namespace

int main() {
  checkResults<Set>();
  checkResults<Multimap>();
  checkInputsAndOutputs<Set>();
  checkInputsAndOutputs<Multimap>();
  return failures != 0;
}
