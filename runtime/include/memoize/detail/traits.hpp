// The little of <type_traits>, <utility> and <new> that the C++ interface needs.

#ifndef MEMOIZE_DETAIL_TRAITS_HPP
#define MEMOIZE_DETAIL_TRAITS_HPP

#include "base.h"

struct memoize_placement {
  void* where;
};
inline void* operator new(memoize_size, memoize_placement place) { return place.where; }
inline void operator delete(void*, memoize_placement) noexcept {}

#define MEMOIZE_NOINLINE __attribute__((__noinline__))

// For what is on the stack while the original runs: even without optimisation, one frame is smaller than several.
#define MEMOIZE_IN_CALLER inline __attribute__((__always_inline__))

// Evaluates an expression for each element of a pack, from left to right.
#define MEMOIZE_EACH(...) static_cast<void>(::MEMOIZE_NAMESPACE::detail::InOrder{0, (__VA_ARGS__, 0)...})

namespace MEMOIZE_NAMESPACE {
namespace detail {

using Size = memoize_size;
using Byte = unsigned char;

using InOrder = int[];

template <bool B>
struct Bool {
  static constexpr bool value = B;
};
using True = Bool<true>;
using False = Bool<false>;

template <class T>
struct Type {
  using type = T;
};

template <class, class>
struct Same : False {};
template <class T>
struct Same<T, T> : True {};

template <bool, class Then, class>
struct Choose : Type<Then> {};
template <class Then, class Else>
struct Choose<false, Then, Else> : Type<Else> {};
template <bool B, class Then, class Else>
using If = typename Choose<B, Then, Else>::type;

template <class T>
struct Unqualify : Type<T> {};
template <class T>
struct Unqualify<const T> : Type<T> {};
template <class T>
using Bare = typename Unqualify<T>::type;

template <class T>
T&& declval() noexcept;

// Whether Expression<Ts...> is well formed.
template <template <class...> class Expression, class... Ts, class = Expression<Ts...>>
True detect(int);
template <template <class...> class, class...>
False detect(...);
template <template <class...> class Expression, class... Ts>
using Valid = decltype(detail::detect<Expression, Ts...>(0));

template <Size...>
struct Indices {};
template <Size N>
#ifdef __clang__
struct MakeIndices {
  template <class, Size... Is>
  using Sequence = Indices<Is...>;
  using type = __make_integer_seq<Sequence, Size, N>;
};
#else
struct MakeIndices : Type<Indices<__integer_pack(N)...>> {
};
#endif

template <class... Bools>
MEMOIZE_INLINE constexpr bool any(Bools... values) {
  bool result = false;
  MEMOIZE_EACH(result = result || values);
  return result;
}

template <class T>
MEMOIZE_INLINE T&& moved(T& object) {
  return static_cast<T&&>(object);
}

// Gives a variable another value until the end of the scope.
template <class T>
class Scoped {
 public:
  MEMOIZE_INLINE Scoped(T& variable, T value) : variable_(variable), saved_(variable) { variable = value; }
  Scoped(const Scoped&) = delete;
  MEMOIZE_INLINE ~Scoped() { variable_ = saved_; }

 private:
  T& variable_;
  T saved_;
};

// Codecs pass objects by address, so that one code path serves const, packed and not yet constructed ones.
template <class T>
MEMOIZE_INLINE Byte* address(T& object) {
  return static_cast<Byte*>(const_cast<void*>(static_cast<const void*>(__builtin_addressof(object))));
}

MEMOIZE_INLINE Byte* bytes(const void* pointer) { return static_cast<Byte*>(const_cast<void*>(pointer)); }

template <class T>
MEMOIZE_INLINE T& object(void* where) {
  return *static_cast<T*>(where);
}

}  // namespace detail
}  // namespace MEMOIZE_NAMESPACE

#endif
