// Uses every part and codec in the oldest language that has it, for the header checks. Exits with 0 if all is well.

extern "C" {
#define MEMOIZE_NAMESPACE renamed
#include <memoize/memoize.hpp>
}

#include <array>
#include <bitset>
#include <complex>
#include <cstdlib>
#include <deque>
#include <forward_list>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <valarray>
#include <vector>
#if __cplusplus >= 201703L
#include <optional>
#include <string_view>
#include <variant>
#endif

int memoize;  // a user's name, which the namespace makes way for

namespace {

struct Flags {
  unsigned low : 3;
  long double wide;
  const char name[3];
};

struct Empty {};

struct Custom {
  std::vector<int> cells;
};
template <class W>
void memoize_write(W& w, const Custom& custom) {
  w(custom.cells.size());
  w.borrow(custom.cells.data(), custom.cells.size());
}
template <class R>
Custom memoize_read(R& r, Custom*) {
  Custom custom{std::vector<int>(r.template read<std::size_t>())};
  r.array(custom.cells.data(), custom.cells.size());
  return custom;
}

// Passes a T as every role, twice. Returns how many calls failed to hit.
template <class T>
int missed() {
  static memoize_table table = MEMOIZE_TABLE_INIT("missed", "", __FILE__, __LINE__);
  const auto records =
      renamed::records(renamed::record<Flags>([](auto& o) {
                         return renamed::fields(renamed::bits<0, 3>(o), renamed::at<long double, 16>(o), o.name);
                       }),
                       renamed::record_like<1>([](auto&) { return renamed::fields(); }));
  int runs = 0;
  for (int i = 0; i < 2; ++i) {
    T input{}, output{};
    renamed::call(
        table,
        [&]() -> T {
          ++runs;
          return T{};
        },
        renamed::in(input), records, renamed::inout(&output, renamed::one));
  }
  return runs - 1;
}

template <class... Ts>
int missedAny() {
  int sum = 0;
  for (const int one : {missed<Ts>()...}) sum += one;
  return sum;
}

int pointers(const char* text, const void* blob, double* x, int n) {
  static memoize_table table = MEMOIZE_TABLE_INIT("pointers", "", __FILE__, __LINE__);
  int* const boxed = renamed::call(
      table, [&] { return new int(n); }, renamed::c_string(text), renamed::in(blob, 1), renamed::nullness(x),
      renamed::out(x, n), renamed::maybe_out(x + 1, 1U), renamed::by_value(n), renamed::new_result());
  return *std::unique_ptr<int>(boxed);
}

void nothing() {
  static memoize_table table = MEMOIZE_TABLE_INIT("nothing", "", __FILE__, __LINE__);
  renamed::call(table, [] {});
}

}  // namespace

int main() {
  int failures =
      missedAny<bool, Flags, Empty, std::tuple<char, std::bitset<9>, std::array<std::complex<float>, 2>>,
                std::tuple<Custom, std::string, std::u16string, std::vector<bool>, std::valarray<int>, std::deque<int>,
                           std::forward_list<int>, std::unique_ptr<int>, std::map<int, std::set<int>>,
                           std::unordered_map<int, std::unordered_multiset<int>>>>();
#if __cplusplus >= 201703L
  failures += missedAny<std::optional<int>, std::variant<std::monostate, int>>();
  static memoize_table table = MEMOIZE_TABLE_INIT("views", "", __FILE__, __LINE__);
  renamed::call(table, [] {}, renamed::in(std::string_view("a")), renamed::in(std::wstring_view(L"b")));
#endif
  double x[2] = {};
  nothing();
  return failures + pointers("text", "b", x, 1) - 1;
}
