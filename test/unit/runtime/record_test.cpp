#include <cstring>
#include <variant>
#include <vector>

#include "round_trip.h"

#ifdef MEMOIZE_TEST_EIGEN
#include <Eigen/Core>
#endif

namespace {

using memoize::fields;
using memoize::in;
using memoize::record;
using memoize::records;

struct Incomplete;

struct Item {
  char kind;
  double mass;
  bool operator==(const Item&) const = default;
};

struct Node {
  explicit Node(int id) : items{{'i', 1.0 * id}, {}}, name(40, 'n') {}
  const Item items[2];
  std::string name;
  std::vector<Node> kids;
  bool operator==(const Node&) const = default;
};

const auto kRecords = records(record<Incomplete>([](auto& o) { return fields(o.never); }),
                              record<Item>([](auto& o) { return fields(o.kind, o.mass); }),
                              record<Node>([](auto& o) { return fields(o.items, o.name, o.kids); }));

TEST(Record, PaddingIsNotInTheKey) {
  Memo memo;
  for (const int padding : {0x00, 0xff}) {
    std::vector<Item> items(40);
    std::memset(items.data(), padding, items.size() * sizeof(Item));
    for (Item& item : items) {
      item.kind = 3;
      item.mass = 1.5;
    }
    memo([] {}, kRecords, in(items));
  }
  EXPECT_EQ(memo.counts(), "1 hits, 1 misses, 0 bypassed");
}

Node tree(int depth) {
  Node node(depth);
  for (int i = 0; i < depth; ++i) node.kids.push_back(tree(i));
  return node;
}

TEST(Record, NestsAndRecursWithoutADefaultConstructor) {
  expectRoundTrips(4, tree, kRecords);
  using Either = std::variant<Node, Item>;
  expectRoundTrips(2, [](int i) { return i ? Either(Node(1)) : Either(Item{'a', 2}); }, kRecords);
}

struct Dense {
  int a;
  short b, c;
  bool operator==(const Dense&) const = default;
};

TEST(Record, FieldsMayBeListedInAnyOrder) {
  const auto make = [](int i) { return std::vector<Dense>(50, {i, 2, static_cast<short>(3 * i)}); };
  expectRoundTrips(3, make, records(record<Dense>([](auto& o) { return fields(o.c, o.a, o.b); })));
}

struct __attribute__((packed)) Packed {
  unsigned low : 3;
  long long wide : 37;
  Item item;
  int number;
};

TEST(Record, ReachesBitFieldsAndPackedMembers) {
  const auto make = [](int i) {
    return Packed{i == 1 ? 4U : 0U, i == 2 ? -(1LL << 36) : 0, {'k', i == 3 ? 1.0 : 0}, i / 4};
  };
  const auto described =
      records(record<Item>([](auto& o) { return fields(o.kind, o.mass); }), record<Packed>([](auto& o) {
                return fields(memoize::bits<0, 3>(o), memoize::bits<3, 37>(o), memoize::at<Item, 5>(o),
                              memoize::at<int, 21>(o));
              }));
  expectRoundTrips(5, make, described, [](const Packed& a, const Packed& b) {
    return a.low == b.low && a.wide == b.wide && a.item.mass == b.item.mass && a.number == b.number;
  });
}

TEST(Record, AMemberCanBeAPartOnItsOwn) {
  Memo memo;
  for (int round = 0; round < 6; ++round) {
    Packed packed{1, round, {}, 5};
    memo([&] { packed.low = packed.number + 1; }, in(memoize::at<int, 21>(packed)),
         memoize::out(memoize::bits<0, 3>(packed)));
    EXPECT_EQ(+packed.low, 6);
    EXPECT_EQ(+packed.wide, round);
  }
  EXPECT_EQ(memo.counts(), "5 hits, 1 misses, 0 bypassed");
}

template <class T>
struct Point {
  T x, y;
  bool operator==(const Point&) const = default;
};

TEST(Record, TheFirstStructuralMatchWins) {
  const auto described =
      records(memoize::record_like<4>([](auto& o) -> decltype(fields(o.x)) { return fields(o.x); }),
              memoize::record_like<8>([](auto& o) -> decltype(fields(o.x, o.z)) { return fields(o.x, o.z); }),
              memoize::record_like<8>([](auto& o) -> decltype(fields(o.x, o.y)) { return fields(o.x, o.y); }),
              memoize::record_like<8>([](auto& o) -> decltype(fields(o.x)) { return fields(o.x); }));
  expectRoundTrips(3, [](int i) { return Point<int>{1, i}; }, described);
}

// Has the members of a vector, and one more.
struct Lookalike : std::vector<int> {
  int extra = 0;
};
static_assert(memoize::detail::kind_of<Lookalike, memoize::detail::NoRecords>() == memoize::detail::Kind::Unknown);

struct Grid {
  Grid(int count, double fill) : size(count), cells(new double[count]) { std::fill_n(cells.get(), count, fill); }
  bool operator==(const Grid& other) const {
    return std::equal(cells.get(), cells.get() + size, other.cells.get(), other.cells.get() + other.size);
  }
  int size;
  std::unique_ptr<double[]> cells;
};

template <class W>
void memoize_write(W& w, const Grid& grid) {
  const int size = grid.size;
  w(size, std::string(300, 't'));  // a local and a large temporary
  w.borrow(grid.cells.get(), size);
}

template <class R>
Grid memoize_read(R& r, Grid*) {
  Grid grid(r.template read<int>(), 0);
  std::string ignored;
  r(ignored);
  r.array(grid.cells.get(), grid.size);
  return grid;
}

struct DerivedGrid : Grid {
  int extra;
};
static_assert(memoize::detail::kind_of<DerivedGrid, memoize::detail::NoRecords>() == memoize::detail::Kind::Unknown);

TEST(Custom, RoundTripsAndComesBeforeARecord) {
  expectRoundTrips(
      4, [](int i) { return Grid(i / 2 * 100 + 1, i); }, records(record<Grid>([](auto& o) { return fields(o.size); })));
}

TEST(Custom, ItsStorageIsCheckedForOverlap) {
  Memo memo;
  const Grid grid(3, 0);
  memo([] {}, in(grid), memoize::out(grid.cells[2]));
  EXPECT_EQ(memo.counts(), "0 hits, 0 misses, 1 bypassed");
}

TEST(Custom, AnUnchangedInoutKeepsItsStorage) {
  Memo memo;
  Grid grid(3, 0);
  const double* const cells = grid.cells.get();
  for (int round = 0; round < 2; ++round) memo([] {}, memoize::inout(grid));
  EXPECT_EQ(grid.cells.get(), cells);
  EXPECT_EQ(memo.counts(), "1 hits, 1 misses, 0 bypassed");
}

// Writes no length, and reads nothing back.
struct Careless {
  std::string text;
};

template <class W>
void memoize_write(W& w, const Careless& careless) {
  for (const char c : careless.text) w(c);
}

template <class R>
Careless memoize_read(R&, Careless*) {
  return {};
}

TEST(Custom, NeighboursCannotRunTogether) {
  Memo memo;
  memo([] {}, in(Careless{"ab"}), in(Careless{"c"}));
  memo([] {}, in(Careless{"a"}), in(Careless{"bc"}));
  EXPECT_EQ(memo.counts(), "0 hits, 2 misses, 0 bypassed");
}

TEST(CustomDeathTest, AReaderThatDisagreesWithItsWriterAborts) {
  Memo memo;
  const auto make = [] { return Careless{"lost"}; };
  memo(make);
  EXPECT_DEATH(memo(make), "memoize_read did not read what its memoize_write wrote");
}

#ifdef MEMOIZE_TEST_EIGEN
TEST(Eigen, FixedAndDynamic) {
  const auto equal = [](const auto& a, const auto& b) {
    return a.rows() == b.rows() && a.cols() == b.cols() && std::equal(a.data(), a.data() + a.size(), b.data());
  };
  expectRoundTrips(3, [](int i) -> Eigen::MatrixXd { return Eigen::MatrixXd::Ones(i, 2 * i % 3); }, records(), equal);
  expectRoundTrips(2, [](int i) { return Eigen::Array4f(1, 2, 3, static_cast<float>(i)); }, records(), equal);
}
#endif

}  // namespace
