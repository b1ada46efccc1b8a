// Codecs of hash containers: the bucket count, the maximum load factor, a length, and the elements in iteration order.
//
// A replayed container must iterate and grow as the original would. That takes some knowledge of libstdc++ and libc++,
// and a value that cannot be rebuilt exactly is not stored.

#ifndef MEMOIZE_DETAIL_CODEC_UNORDERED_HPP
#define MEMOIZE_DETAIL_CODEC_UNORDERED_HPP

#include "codec_associative.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

enum : Size { kNoLimit = ~Size(), kUnusualLimit = ~(kNoLimit >> 1) };

struct HashShape {
  Size buckets;
  float load;
  Size count;

  memoize_word load_bits() const { return memoize_load_bytes(detail::address(load), sizeof load); }

  // buckets * load, rounded down, or kNoLimit if either is extreme. In integers, so that it raises no flag.
  Size capacity() const {
    const memoize_word shift = 150 - (load_bits() >> 23);
    if (shift >= 64 || memoize_word{buckets} >> 29 != 0) return kNoLimit;
    return static_cast<Size>(((load_bits() & 0x7FFFFF) | 0x800000) * buckets >> shift);
  }
};

template <class T>
HashShape hash_shape(const T& container) {
  return {container.bucket_count(), container.max_load_factor(), container.size()};
}

template <class T>
using GnuNode = decltype(detail::declval<typename T::iterator&>()._M_cur);
template <class T>
using GnuDebugBase = decltype(detail::declval<T&>()._M_base());

// libc++ grows when the size would exceed the capacity, and keeps no other state.
template <class T, bool = Valid<GnuNode, T>::value, bool = Valid<GnuDebugBase, T>::value>
struct HashLibrary {
  static bool has_usual_limit(const T&) { return true; }
  static Size limit(const T&) { return kNoLimit; }

  // rehash cannot be asked for one bucket, a copy has another order, and growth is decided in floats.
  static bool can_rebuild(const T& container, bool may_be_copied) {
    const HashShape shape = detail::hash_shape(container);
    return shape.buckets != 1 && !(may_be_copied && shape.count > 1) && shape.capacity() != kNoLimit &&
           shape.count <= shape.capacity() && (shape.buckets >> 24 == 0 || shape.load_bits() == 0x3F800000);
  }
  static void prepare(T& empty, HashShape shape) {
    empty.max_load_factor(shape.load);
    if (shape.buckets != 0) empty.rehash(shape.buckets);
  }
  static void finish(T&, HashShape) {}

  // The hint that puts an element after the last one inserted, if their keys are equal.
  static typename T::iterator after(T& container, typename T::iterator) { return container.end(); }
};

// libstdc++ remembers the size at which it next considers growing. No member function gives that limit, and
// max_load_factor resets it, so it is reached through the layout, which the library's ABI fixes.
template <class T>
struct HashLibrary<T, true, false> {
  // The container's last words, counted from its end.
  enum Word : Size { kLimit = 2, kLoad = 3, kCount = 4, kBuckets = 6 };

  static Byte* word(const T& container, Word which) {
    return detail::address(container) + sizeof(T) - which * sizeof(Size);
  }
  static memoize_word read(const T& container, Word which, Size bytes = sizeof(Size)) {
    return memoize_load_bytes(word(container, which), bytes);
  }
  static bool has_known_layout(const T& container) {
    const HashShape shape = detail::hash_shape(container);
    return sizeof(T) >= kBuckets * sizeof(Size) && read(container, kBuckets) == shape.buckets &&
           read(container, kCount) == shape.count && read(container, kLoad, sizeof(float)) == shape.load_bits();
  }
  static Size limit(const T& container) {
    return has_known_layout(container) ? static_cast<Size>(read(container, kLimit)) : Size(kNoLimit);
  }
  static void set_limit(T& container, Size size) {
    if (has_known_layout(container)) __builtin_memcpy(word(container, kLimit), &size, sizeof size);
  }
  static Size usual_limit(HashShape shape) { return shape.buckets == 1 && shape.count == 0 ? 0 : shape.capacity(); }
  static bool has_usual_limit(const T& container) {
    return limit(container) != kNoLimit && limit(container) == usual_limit(detail::hash_shape(container));
  }

  static bool can_rebuild(const T& container, bool) { return has_usual_limit(container); }
  static void prepare(T& empty, HashShape shape) {
    if (shape.buckets != 1) empty.rehash(shape.buckets);
    set_limit(empty, kNoLimit);
  }
  static void finish(T& container, HashShape shape) {
    container.max_load_factor(shape.load);
    set_limit(container, usual_limit(shape));
  }
  static typename T::iterator after(T&, typename T::iterator last) { return last; }
};

// Under _GLIBCXX_DEBUG the container wraps an ordinary one.
template <class T, bool HasGnuNode>
struct HashLibrary<T, HasGnuNode, true> {
  template <class Base>
  static HashLibrary<Base> library_of(Base&);
  using Library = decltype(library_of(detail::declval<T&>()._M_base()));

  static bool has_usual_limit(const T& container) { return Library::has_usual_limit(container._M_base()); }
  static Size limit(const T& container) { return Library::limit(container._M_base()); }
  static bool can_rebuild(const T& container, bool) { return has_usual_limit(container); }
  static void prepare(T& empty, HashShape shape) { Library::prepare(empty._M_base(), shape); }
  static void finish(T& container, HashShape shape) { Library::finish(container._M_base(), shape); }
  static typename T::iterator after(T&, typename T::iterator last) { return last; }
};

template <class T>
using Node = typename T::node_type;

// Iteration order follows from the bucket count and the order of insertion. Inserting elements in iteration order into
// as many buckets reverses all that it does not keep, so doing it twice restores the order.
template <class T, bool Multi>
struct UnorderedCodec : DefaultThenAssign<T>,
                        Stateless<typename T::allocator_type, typename T::hasher, typename T::key_equal> {
  using KeepsNodes = Bool<!Multi && Valid<Node, T>::value>;
  using Library = HashLibrary<T>;
  using Iterator = typename T::iterator;

  template <class W>
  static void write(W& w, Byte* at) {
    const T& container = detail::object<T>(at);
    const HashShape shape = detail::hash_shape(container);
    const bool is_usual = Library::has_usual_limit(container);
    const Size limit = Library::limit(container);
    if (W::is_key ? !is_usual && limit == kNoLimit : !Library::can_rebuild(container, w.may_be_copied)) w.refuse();
    if (!KeepsNodes::value && !container.empty()) w.unmergeable();
    const Size marked_buckets = is_usual ? shape.buckets : shape.buckets | kUnusualLimit;
    w.depends_on(marked_buckets);  // clear() keeps all three
    w.depends_on(static_cast<Size>(shape.load_bits()));
    if (!is_usual) w.depends_on(limit);
    detail::write_number(w, marked_buckets);
    detail::write_number(w, shape.load);
    if (!is_usual) detail::write_number(w, limit);
    detail::write_entries(w, container);
  }

  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    T& container = detail::object<T>(at);
    if (if_changed && detail::skip_if_equal(r, container)) return;
    const HashShape shape{detail::read_number<Size>(r), detail::read_number<float>(r), detail::read_number<Size>(r)};
    T reversed;
    Library::prepare(reversed, shape);
    Iterator last = reversed.end();
    for (Size i = 0; i < shape.count; ++i) {
      R at_key = r;
      auto key = detail::make<typename T::key_type>(r);
      const auto old = KeepsNodes::value ? container.find(key) : container.end();
      if (old != container.end() && detail::skip_if_equal(at_key, Entries<T>::key(*old))) {
        Entries<T>::assign_rest(r, *old, if_changed);
        last = transfer(container, old, reversed, last, KeepsNodes());
      } else {
        last = Entries<T>::insert(r, reversed, Library::after(reversed, last), key);
      }
    }
    T rebuilt;
    Library::prepare(rebuilt, shape);
    last = rebuilt.end();
    for (auto it = reversed.begin(); it != reversed.end();)
      last = transfer(reversed, it++, rebuilt, last, KeepsNodes());
    Library::finish(rebuilt, shape);
    container.swap(rebuilt);
  }

  static Iterator transfer(T& from, Iterator it, T& to, Iterator, True) { return to.insert(from.extract(it)).position; }
  static Iterator transfer(T&, Iterator it, T& to, Iterator last, False) {
    return Entries<T>::move_to(to, Library::after(to, last), *it);
  }
};

template <class T, class Rs>
struct Codec<T, Rs, Kind::Unordered> : UnorderedCodec<T, false> {};
template <class T, class Rs>
struct Codec<T, Rs, Kind::UnorderedMulti> : UnorderedCodec<T, true> {};

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
