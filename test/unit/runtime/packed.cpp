// The C++ interface under options that pack structures, with which most of the standard library does not work.
// Exits with 0 if all is well.

#ifdef OPEN_PACK
#pragma pack(1)
#endif
#include <memoize/memoize.hpp>

namespace {

struct Sample {
  char kind;
  double mass;
  long double total;
};

template <class T>
T twice(T x) {
  static memoize_table table = MEMOIZE_TABLE_INIT_WITH("twice", "", __FILE__, __LINE__, MEMOIZE_ALWAYS, 0);
  return memoize::call_with(table, [](T y) { return y + y; }, x);
}

Sample spread(const Sample& sample, double* cells, int count, double& last) {
  static memoize_table table = MEMOIZE_TABLE_INIT_WITH("spread", "", __FILE__, __LINE__, MEMOIZE_ALWAYS, 0);
  const auto original = [&] {
    for (int i = 0; i < count; ++i) last = cells[i] = sample.mass;
    return sample;
  };
  const auto describe = [](auto& o) {
    return memoize::fields(o.kind, memoize::at<double, __builtin_offsetof(Sample, mass)>(o),
                           memoize::at<long double, __builtin_offsetof(Sample, total)>(o));
  };
  return memoize::call(table, original, memoize::in(sample), memoize::out(cells, count), memoize::maybe_out(last),
                       memoize::records(memoize::record<Sample>(describe)));
}

}  // namespace

int main() {
  for (int round = 0; round < 5; ++round) {
    double cells[3] = {};
    double last = 0;
    if (spread({'k', 2, 3}, cells, 3, last).total != 3 || cells[2] != 2 || last != 2) return 1;
    if (twice<__int128>(5) != 10 || twice(2.0L) != 4) return 2;
  }
  return memoize_get_statistics(nullptr).hits == 12 ? 0 : 3;
}
