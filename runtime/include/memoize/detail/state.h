// A state is how the file that owns a variable shows it to the keys of memoized functions. One without a variable only
// shows that the file was built with its guards.
//
// Its symbol is a hash of the file's text and of what was added to it, and intercepts refer to it weakly. So an object
// that is stale or was built without the rewriter leaves it null, and the function is turned off.

#ifndef MEMOIZE_DETAIL_STATE_H
#define MEMOIZE_DETAIL_STATE_H

#include "engine.h"

// Some bytes of the variable, or at a greater depth of what the nearest pointer before it in the list leads to.
typedef struct MEMOIZE_ALIGNED memoize_slice {
  memoize_size depth, offset;
  memoize_size size;  // 0 for a pointer, of which only the nullness counts
  // If it is not null, this encodes the object. With `walks`, it shows the call its memory instead.
  void (*write)(memoize_call* call, const void* object, int walks);
} memoize_slice;

typedef struct MEMOIZE_ALIGNED memoize_state {
  memoize_word version;  // 0 if the variable has been written since a key last asked
  const void* address;   // null until control has passed the declaration of a static local
  const memoize_slice* slices;
  memoize_size slice_count;  // 0 if the contents cannot be encoded
  const void* library;       // the copy of the library that the owner's guards call
  memoize_word digest[2];    // of the contents at `digested`
  memoize_word digested;
} memoize_state;

MEMOIZE_API const char memoize_this_library;

// The number that the overlap check has for the memory of all states.
#define MEMOIZE_STATE_PART 0x7FFFFFFFU

#ifdef __cplusplus
#define MEMOIZE_EXTERN extern "C"
#define MEMOIZE_EXPORT(...) \
  extern "C" {              \
  __VA_ARGS__;              \
  }
#define MEMOIZE_ADDRESS_OF(variable) static_cast<const void*>(__builtin_addressof(variable))
#define MEMOIZE_DECLARE_OWN_STATE(state) \
  extern "C++" {                         \
  namespace {                            \
  extern memoize_state state;            \
  }                                      \
  }
#define MEMOIZE_DEFINE_OWN_STATE(state, ...) \
  extern "C++" {                             \
  namespace {                                \
  memoize_state state = __VA_ARGS__;         \
  }                                          \
  }
// Defines `state##_address()` for a static member. An explicit instantiation may name one that is private.
#define MEMOIZE_EXPOSE(state, member)                                                                 \
  namespace {                                                                                         \
  constexpr const void* state##_address();                                                            \
  template <class memoize_member_type, memoize_member_type* memoize_member>                           \
  struct state##_access {                                                                             \
    friend constexpr const void* state##_address() { return memoize_member; }                         \
  };                                                                                                  \
  template struct state##_access<decltype(member), &member>; /* NOLINT(bugprone-macro-parentheses) */ \
  }
#else
#define MEMOIZE_EXTERN extern
#define MEMOIZE_EXPORT(...) __VA_ARGS__;
#define MEMOIZE_ADDRESS_OF(variable) ((const void*)&(variable))
#define MEMOIZE_DECLARE_OWN_STATE(state) static memoize_state state;
#define MEMOIZE_DEFINE_OWN_STATE(state, ...) static memoize_state state = __VA_ARGS__;
#endif

// These stand at file scope. An own state is one that no other file refers to.
#define MEMOIZE_DECLARE_STATE(state) \
  MEMOIZE_EXTERN __attribute__((__weak__, __visibility__("default"))) memoize_state state;
#define MEMOIZE_DEFINE_STATE(state, ...) MEMOIZE_EXPORT(memoize_state state = __VA_ARGS__)
#define MEMOIZE_STATE_INIT(address, slices, count) {0, address, slices, count, &memoize_this_library, {0, 0}, 0}
#define MEMOIZE_EMPTY_STATE MEMOIZE_STATE_INIT(MEMOIZE_NULL, MEMOIZE_NULL, 0)

// Gives the state of a static local its variable, unless it has one.
MEMOIZE_API __attribute__((__leaf__)) void memoize_publish(memoize_state* state, const void* address,
                                                           const memoize_slice* slices,
                                                           memoize_size count) MEMOIZE_NOTHROW;

// These follow the declaration of a static local. The first is for a variable that has its value from the start.
#define MEMOIZE_PUBLISH(state, variable, slices, count)   \
  if (MEMOIZE_UNLIKELY(!memoize_address_in(&(state), 0))) \
  memoize_publish(&(state), MEMOIZE_ADDRESS_OF(variable), slices, count)
// The key of a thread's first call may be older than the variable, so that call meets a guard. So do all that use
// another copy of the variable than the one that came first.
#define MEMOIZE_PUBLISH_GUARDED(state, variable, slices, count, effect)                   \
  static __thread char memoize_has_passed;                                                \
  if (MEMOIZE_UNLIKELY(!memoize_has_passed)) {                                            \
    memoize_guard(effect);                                                                \
    memoize_publish(&(state), MEMOIZE_ADDRESS_OF(variable), slices, count);               \
    memoize_has_passed = memoize_address_in(&(state), 0) == MEMOIZE_ADDRESS_OF(variable); \
  }
// A guard for the effects of its initialiser.
#define MEMOIZE_GUARD_FIRST_PASS(effect)       \
  static __thread char memoize_has_passed;     \
  if (MEMOIZE_UNLIKELY(!memoize_has_passed)) { \
    memoize_guard(effect);                     \
    memoize_has_passed = 1;                    \
  }

// Says that the variable has been written.
MEMOIZE_INLINE memoize_state* memoize_outdate(memoize_state* state) {
  __atomic_store_n(&state->version, 0, __ATOMIC_RELEASE);
  return state;
}
static __inline__ __attribute__((__unused__)) void memoize_outdate_at_exit(memoize_state* const* state) {
  memoize_outdate(*state);
}
// The same, for all that is written until the block ends, in whichever way it does.
#define MEMOIZE_WRITES(state) \
  memoize_state* const state##_writer __attribute__((__cleanup__(memoize_outdate_at_exit), __unused__)) = &(state)

// `exit` ends no block, and a function that it runs may build a key.
#define MEMOIZE_WRITES_AND_CALLS(state)                                                                   \
  memoize_state* const state##_writer __attribute__((__cleanup__(memoize_outdate_at_exit), __unused__)) = \
      memoize_outdate(&(state))

// The same, as a declaration of `name`, for before and after one that writes.
#define MEMOIZE_WROTE(state, name) memoize_state* const name __attribute__((__unused__)) = memoize_outdate(&(state))

// Gives the state a version. Equal versions mean equal contents, and contents that come back soon get theirs again.
MEMOIZE_API memoize_word memoize_renew(memoize_state* state) MEMOIZE_NOTHROW;

// The rest is for intercepts. Each takes a state that may be null.

MEMOIZE_INLINE memoize_word memoize_version_of(memoize_state* state) {
  memoize_word version;
  if (MEMOIZE_UNLIKELY(!state)) return 0;
  version = __atomic_load_n(&state->version, __ATOMIC_ACQUIRE);
  return MEMOIZE_LIKELY(version > 1) ? version : memoize_renew(state);
}

// Half of a digest of the contents, which stands for the version in results that outlive the process.
MEMOIZE_API memoize_word memoize_digest_of(memoize_state* state, unsigned half) MEMOIZE_NOTHROW;

// Null until the variable is published.
MEMOIZE_INLINE void* memoize_address_in(const memoize_state* state, memoize_size offset) {
  const void* const address = state ? __atomic_load_n(&state->address, __ATOMIC_ACQUIRE) : MEMOIZE_NULL;
  return address ? MEMOIZE_REINTERPRET(void*, MEMOIZE_REINTERPRET(memoize_address, address) + offset) : MEMOIZE_NULL;
}

// Adds the contents to the key of the call. With `walks`, it shows the call their memory instead.
MEMOIZE_API void memoize_append_state(memoize_call* call, const memoize_state* state, int walks) MEMOIZE_NOTHROW;

// What has been added to a counter since it was `before`, in the counter's width, whether or not it has wrapped.
#define MEMOIZE_ADDED(counter, before)                                          \
  ((MEMOIZE_CAST(memoize_word, counter) - MEMOIZE_CAST(memoize_word, before)) & \
   (~MEMOIZE_CAST(memoize_word, 0) >> (64 - 8 * sizeof(counter))))

// An element of a table's `needs`. The last has no file.
typedef struct MEMOIZE_ALIGNED memoize_need {
  const memoize_state* state;
  const char* file;
} memoize_need;

#endif
