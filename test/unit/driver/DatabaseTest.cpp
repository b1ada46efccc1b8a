#include "driver/Database.h"

#include "Scratch.h"

namespace memoize {
namespace {

using testing::Contains;
using testing::HasSubstr;

class Database : public ScratchTest {
 protected:
  llvm::Expected<std::vector<Source>> load(const std::string& text) {
    write("compile_commands.json", text);
    Translator translator("runtime");
    return readDatabase(directory, {"-DEXTRA"}, translator);
  }
};

TEST_F(Database, ReadsBothFormsAndSkipsOtherLanguages) {
  const std::vector<Source> sources = llvm::cantFail(load(R"([
    {"directory": "/p/build", "file": "/p/a.c", "command": "cc -DS=\\\"x\\ y\\\" -c ../a.c"},
    {"directory": "/p", "file": "b.f90", "command": "gfortran -c b.f90"},
    {"directory": "sub", "file": "c.cpp", "arguments": ["c++", "-DT=a b"]}])"));
  ASSERT_EQ(sources.size(), 2U);
  EXPECT_EQ(sources[0].file, "../a.c");
  EXPECT_THAT(sources[0].flags, Contains("-DS=\"x y\""));
  EXPECT_THAT(sources[0].flags, Contains("-DEXTRA"));
  EXPECT_EQ(sources[1].directory, path("sub"));
  EXPECT_THAT(sources[1].flags, Contains("-DT=a b"));
}

TEST_F(Database, ReadsTextWithAByteOrderMark) {
  const std::string text = R"([{"directory": "/", "file": "a.c", "command": "cc a.c"}])";
  std::string wide = "\xFF\xFE";
  for (const char c : text) wide += {c, '\0'};
  EXPECT_EQ(llvm::cantFail(load("\xEF\xBB\xBF" + text)).size(), 1U);
  EXPECT_EQ(llvm::cantFail(load(wide)).size(), 1U);
}

TEST_F(Database, SaysWhatIsMalformed) {
  EXPECT_THAT(errorOf(load("")), HasSubstr("Unexpected EOF"));
  EXPECT_THAT(errorOf(load("{}")), HasSubstr("expected array"));
  EXPECT_THAT(errorOf(load(R"([{"directory": "/", "command": "cc"}])")), HasSubstr("missing value at entries[0].file"));
  EXPECT_THAT(errorOf(load(R"([{"directory": "/", "file": "a.c"}])")), HasSubstr("'arguments' or 'command'"));
}

}  // namespace
}  // namespace memoize
