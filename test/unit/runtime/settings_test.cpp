#include "process/settings.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "process/memory_limit.h"

namespace {

using memoize::runtime::cgroupLimit;
using memoize::runtime::parseSize;

TEST(Size, TakesUnitsInEitherCase) {
  EXPECT_EQ(parseSize("0"), 0U);
  EXPECT_EQ(parseSize("4096"), 4096U);
  EXPECT_EQ(parseSize("64k"), 64U << 10);
  EXPECT_EQ(parseSize("256MiB"), 256U << 20);
  EXPECT_EQ(parseSize("1.5GB"), 3U << 29);
}

TEST(Size, RefusesAllElse) {
  for (const char* text : {"", "M", "-1", "+1", "1e6", "nan", "1 M", "1MM", "1i", "0x10", ".5G", "99999999T"})
    EXPECT_EQ(parseSize(text), std::nullopt) << text;
}

class Cgroup : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root_); }

  void write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << text;
  }
  uint64_t limitFor(const std::string& membership) const {
    write("membership", membership);
    return cgroupLimit((root_ / "membership").c_str(), root_.c_str());
  }

 private:
  std::filesystem::path root_ = testing::TempDir() + "cgroup-" + std::to_string(getpid());
};

TEST_F(Cgroup, TheLeastLimitOfAnyAncestorHolds) {
  write("a/memory.max", "1000\n");
  write("a/b/memory.max", "max\n");
  write("a/b/c/memory.max", "2000\n");
  EXPECT_EQ(limitFor("0::/a/b/c\n"), 1000U);
  EXPECT_EQ(limitFor("0::/\n"), UINT64_MAX);
}

TEST_F(Cgroup, AContainerSeesItsOwnGroupAtTheRoot) {
  write("memory/memory.limit_in_bytes", "3000\n");
  EXPECT_EQ(limitFor("5:cpu,cpuacct:/x\nnonsense\n4:memory:/docker/abc\n"), 3000U);
}

}  // namespace
