// A fixture with a directory of its own.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "llvm/ADT/SmallString.h"
#include "llvm/Support/FileSystem.h"
#include "support/Files.h"

namespace memoize {

/// The message of a failure, or "no error".
template <class T>
std::string errorOf(llvm::Expected<T> result) {
  return result ? "no error" : toString(result.takeError());
}

class ScratchTest : public testing::Test {
 protected:
  void SetUp() override {
    llvm::SmallString<128> created;
    ASSERT_FALSE(llvm::sys::fs::createUniqueDirectory("memoize-test", created));
    directory = realPath(created, ".");
  }
  void TearDown() override { EXPECT_FALSE(llvm::sys::fs::remove_directories(directory)); }

  [[nodiscard]] std::string path(llvm::StringRef name) const { return absolutePath(name, directory); }
  [[nodiscard]] std::string read(llvm::StringRef name) const { return llvm::cantFail(readFile(path(name))); }
  void write(llvm::StringRef name, const std::string& text) const {
    ASSERT_EQ(toString(writeFiles(FileText{path(name), text})), "");
  }

  std::string directory;
};

}  // namespace memoize
