// Codecs of sequences: a length, then the elements.
//
// An existing sequence is resized and then assigned element by element, so it keeps its storage where it can.

#ifndef MEMOIZE_DETAIL_CODEC_SEQUENCE_HPP
#define MEMOIZE_DETAIL_CODEC_SEQUENCE_HPP

#include "codec_fixed.hpp"

namespace MEMOIZE_NAMESPACE {
namespace detail {

template <class Element, class W>
MEMOIZE_INLINE void write_contiguous(W& w, const Element* first, Size count) {
  detail::write_number(w, count);
  detail::write_elsewhere(w, first, count);
}

template <class T, class W>
void write_nodes(W& w, const T& container) {
  Size count = 0;
  for (auto it = container.begin(); it != container.end(); ++it) ++count;
  detail::write_number(w, count);
  for (const auto& element : container) detail::write_elsewhere(w, __builtin_addressof(element));
}

template <class T, class R>
void resize_and_assign(R& r, T& sequence, bool if_changed) {
  const Size count = detail::read_number<Size>(r);
  if (sequence.size() != count) sequence.resize(count);
  if (count != 0) detail::assign<typename T::value_type>(r, detail::address(sequence[0]), if_changed, count);
}

// For elements that may have no default constructor.
template <class T, class R>
void assign_and_extend(R& r, T& sequence, Size count, bool if_changed) {
  while (sequence.size() > count) sequence.pop_back();
  for (auto& element : sequence) detail::assign<typename T::value_type>(r, detail::address(element), if_changed);
  while (sequence.size() < count) sequence.push_back(detail::make<typename T::value_type>(r));
}

template <class T, class Rs>
struct Codec<T, Rs, Kind::String> : DefaultThenAssign<T>, Stateless<typename T::allocator_type> {
  template <class W>
  static void write(W& w, Byte* at) {
    const T& text = detail::object<T>(at);
    detail::write_contiguous(w, text.data(), text.size());
    w.touch(text.data() + text.size(), sizeof(typename T::value_type));  // c_str() reaches the terminator
  }
  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    detail::resize_and_assign(r, detail::object<T>(at), if_changed);
  }
};

template <class T, class Rs>
struct Codec<T, Rs, Kind::Valarray> : DefaultThenAssign<T> {
  template <class W>
  static void write(W& w, Byte* at) {
    const T& values = detail::object<T>(at);
    detail::write_contiguous(w, values.size() != 0 ? __builtin_addressof(values[0]) : nullptr, values.size());
  }
  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    detail::resize_and_assign(r, detail::object<T>(at), if_changed);
  }
};

template <class T, class Rs>
struct Codec<T, Rs, Kind::Vector> : DefaultThenAssign<T>, Stateless<typename T::allocator_type> {
  using Element = typename T::value_type;
  template <class W>
  static void write(W& w, Byte* at) {
    const T& vector = detail::object<T>(at);
    detail::write_contiguous(w, vector.data(), vector.size());
  }
  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    fill(r, detail::object<T>(at), if_changed, Bool<__is_trivially_constructible(Element)>());
  }
  template <class R>
  static void fill(R& r, T& vector, bool if_changed, True) {
    detail::resize_and_assign(r, vector, if_changed);
  }
  template <class R>
  static void fill(R& r, T& vector, bool if_changed, False) {
    const Size count = detail::read_number<Size>(r);
    if (vector.empty()) vector.reserve(count);
    detail::assign_and_extend(r, vector, count, if_changed);
  }
};

template <template <class, class> class Vector, class Allocator, class Rs>
struct Codec<Vector<bool, Allocator>, Rs, Kind::Vector> : DefaultThenAssign<Vector<bool, Allocator>>,
                                                          Stateless<Allocator> {
  template <class W>
  static void write(W& w, Byte* at) {
    const auto& bools = detail::object<Vector<bool, Allocator>>(at);
    detail::write_number(w, Size{bools.size()});
    detail::write_bools(w, bools);
  }
  template <class R>
  static void assign(R& r, Byte* at, bool) {
    auto& bools = detail::object<Vector<bool, Allocator>>(at);
    const Size count = detail::read_number<Size>(r);
    if (bools.size() != count) bools.resize(count);
    detail::assign_bools(r, bools);
  }
};

template <class T, class Rs>
struct Codec<T, Rs, Kind::View> {
  static constexpr Shape shape() { return Shape::variable(); }
  template <class W>
  static void write(W& w, Byte* at) {
    const T& view = detail::object<T>(at);
    const Scoped<bool> not_owned(w.in_temporary, false);
    detail::write_contiguous(w, view.size() != 0 ? __builtin_addressof(*view.begin()) : nullptr, view.size());
    if (view.size() == 0) detail::write_number(w, is_null(view, 0));
  }
  template <class View>
  static auto is_null(const View& view, int) -> decltype(view.data() == nullptr) {
    return view.data() == nullptr;
  }
  static bool is_null(const T&, long) { return false; }
  template <class R>
  static void construct(R&, Byte*) {
    static_assert(sizeof(R) == 0, "memoize cannot replay a string_view, span or initializer_list: it owns nothing");
  }
  template <class R>
  static void assign(R& r, Byte* at, bool) {
    construct(r, at);
  }
};

// A list keeps its elements' addresses while they change places, which assignment by position cannot imitate.
template <class T>
struct ListCodec : DefaultThenAssign<T>, Stateless<typename T::allocator_type> {
  template <class W>
  static void write(W& w, Byte* at) {
    const T& list = detail::object<T>(at);
    if (!list.empty()) w.unmergeable();
    detail::write_nodes(w, list);
  }
};

template <class T, class Rs>
struct Codec<T, Rs, Kind::List> : ListCodec<T> {
  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    detail::assign_and_extend(r, detail::object<T>(at), detail::read_number<Size>(r), if_changed);
  }
};

template <class T, class Rs>
struct Codec<T, Rs, Kind::ForwardList> : ListCodec<T> {
  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    T& list = detail::object<T>(at);
    auto last = list.before_begin();
    auto next = list.begin();
    for (Size count = detail::read_number<Size>(r); count != 0; --count) {
      if (next == list.end()) {
        last = list.insert_after(last, detail::make<typename T::value_type>(r));
      } else {
        detail::assign<typename T::value_type>(r, detail::address(*next), if_changed);
        last = next++;
      }
    }
    if (next != list.end()) list.erase_after(last, list.end());
  }
};

template <class T>
struct DynamicEigenCodec : DefaultThenAssign<T> {
  using Index = decltype(detail::declval<T&>().rows());
  template <class W>
  static void write(W& w, Byte* at) {
    const T& matrix = detail::object<T>(at);
    detail::write_number(w, matrix.rows());
    detail::write_number(w, matrix.cols());
    detail::write_elsewhere(w, matrix.data(), static_cast<Size>(matrix.size()));
  }
  template <class R>
  static void assign(R& r, Byte* at, bool if_changed) {
    T& matrix = detail::object<T>(at);
    const Index rows = detail::read_number<Index>(r);
    const Index columns = detail::read_number<Index>(r);
    const bool resized = matrix.rows() != rows || matrix.cols() != columns;
    if (resized) matrix.resize(rows, columns);
    detail::assign<typename T::Scalar>(r, detail::bytes(matrix.data()), if_changed && !resized,
                                       static_cast<Size>(matrix.size()));
  }
};

template <class T, class Rs, int N = T::SizeAtCompileTime>
using EigenCodec = If<(N > 0 && int{T::MaxSizeAtCompileTime} == N),
                      ArrayCodec<T, typename T::Scalar, static_cast<Size>(N), Rs>, DynamicEigenCodec<T>>;

template <class T, class Rs>
struct Codec<T, Rs, Kind::Eigen> : EigenCodec<T, Rs> {};

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
