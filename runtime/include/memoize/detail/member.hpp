// Reaches a private member by its offset, so that an intercept can follow a pointer in it or select from it.

#ifndef MEMOIZE_DETAIL_MEMBER_HPP
#define MEMOIZE_DETAIL_MEMBER_HPP

#include "base.h"

namespace MEMOIZE_NAMESPACE {

// There must be a T at that offset, and it must be aligned.
template <class T, memoize_size Offset, class Owner>
MEMOIZE_INLINE T& member(const Owner& owner) {
  const char* bytes = reinterpret_cast<const char*>(__builtin_addressof(owner));
  return *static_cast<T*>(const_cast<void*>(static_cast<const void*>(bytes + Offset)));
}

}  // namespace MEMOIZE_NAMESPACE

#endif
