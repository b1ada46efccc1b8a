// Codecs of sets and maps: a length, then the elements in iteration order.
//
// An existing container is merged with the decoded one: an element whose key is still there keeps its address.

#ifndef MEMOIZE_DETAIL_CODEC_ASSOCIATIVE_HPP
#define MEMOIZE_DETAIL_CODEC_ASSOCIATIVE_HPP

#include "codec_sequence.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

template <class T>
using Mapped = typename T::mapped_type;

// What differs between a set and a map. The key has been read already.
template <class T, bool IsMap = Valid<Mapped, T>::value>
struct Entries {
  using Key = Bare<typename T::key_type>;
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter)
  static const Key& key(const typename T::value_type& element) { return element; }
  template <class R>
  static void assign_rest(R&, const typename T::value_type&, bool) {}
  template <class R>
  static typename T::iterator insert(R&, T& set, typename T::const_iterator hint, Key& key) {
    return set.emplace_hint(hint, detail::moved(key));
  }
  static typename T::iterator move_to(T& set, typename T::const_iterator hint, const typename T::value_type& doomed) {
    return set.emplace_hint(hint, detail::moved(const_cast<Key&>(doomed)));
  }
};

template <class T>
struct Entries<T, true> {
  using Key = Bare<typename T::key_type>;
  static const Key& key(const typename T::value_type& element) { return element.first; }
  template <class R>
  static void assign_rest(R& r, typename T::value_type& element, bool if_changed) {
    detail::assign<Mapped<T>>(r, detail::address(element.second), if_changed);
  }
  template <class R>
  static typename T::iterator insert(R& r, T& map, typename T::const_iterator hint, Key& key) {
    return map.emplace_hint(hint, detail::moved(key), detail::make<Mapped<T>>(r));
  }
  static typename T::iterator move_to(T& map, typename T::const_iterator hint, typename T::value_type& doomed) {
    return map.emplace_hint(hint, detail::moved(const_cast<Key&>(doomed.first)), detail::moved(doomed.second));
  }
};

// Key and mapped value are written apart, as they are read, whatever describes their pair.
template <class T, class W>
void write_entry(W& w, const typename T::value_type& element, False) {
  detail::write_elsewhere(w, __builtin_addressof(element));
}

template <class T, class W>
void write_entry(W& w, const typename T::value_type& element, True) {
  detail::write_elsewhere(w, __builtin_addressof(element.first));
  detail::write_elsewhere(w, __builtin_addressof(element.second));
}

template <class T, class W>
void write_entries(W& w, const T& container) {
  detail::write_number(w, Size{container.size()});
  for (const auto& element : container) detail::write_entry<T>(w, element, Valid<Mapped, T>());
}

template <class T, bool Multi>
struct OrderedCodec : DefaultThenAssign<T>, Stateless<typename T::allocator_type, typename T::key_compare> {
  template <class W>
  static void write(W& w, Byte* at) {
    const T& container = detail::object<T>(at);
    if (Multi && !container.empty()) w.unmergeable();  // which of two equal keys survived is unknown
    detail::write_entries(w, container);
  }
  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    T& container = detail::object<T>(at);
    auto less = container.key_comp();
    auto old = container.begin();
    for (Size count = detail::read_number<Size>(r); count != 0; --count) {
      R at_key = r;
      auto key = detail::make<typename T::key_type>(r);
      // An equivalent key may still differ, as 0.0 and -0.0 do.
      bool kept = false;
      while (old != container.end() && !less(key, Entries<T>::key(*old)) &&
             !(kept = detail::skip_if_equal(at_key, Entries<T>::key(*old))))
        old = container.erase(old);
      if (kept)
        Entries<T>::assign_rest(r, *old++, if_changed);
      else
        Entries<T>::insert(r, container, old, key);
    }
    while (old != container.end()) old = container.erase(old);
  }
};

template <class T, class Rs>
struct Codec<T, Rs, Kind::Ordered> : OrderedCodec<T, false> {};
template <class T, class Rs>
struct Codec<T, Rs, Kind::OrderedMulti> : OrderedCodec<T, true> {};

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
