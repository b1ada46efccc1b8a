// A shared library that is loaded when it is first needed, so that programs which do without it do not depend on it.

#pragma once

#include <dlfcn.h>

namespace memoize::runtime {

// It is never unloaded. Load it on one of the program's threads: dlclose holds the loader's lock and waits for ours.
class Library {
 public:
  explicit Library(const char* name) : handle_(dlopen(name, RTLD_NOW | RTLD_LOCAL)), complete_(handle_ != nullptr) {}

  template <class Function>
  void find(Function*& function, const char* name) {
    function = handle_ ? reinterpret_cast<Function*>(dlsym(handle_, name)) : nullptr;
    complete_ = complete_ && function;
  }

  // Whether all was found.
  bool finish() const {
    if (!complete_) dlerror();  // or the program would take our error for its own
    return complete_;
  }

 private:
  void* const handle_;
  bool complete_;
};

}  // namespace memoize::runtime
