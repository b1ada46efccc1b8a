// The bytes of a trace, unpacked if they are gzipped.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/Error.h"

struct gzFile_s;

namespace memoize {

class TraceInput {
 public:
  static llvm::Expected<TraceInput> open(const std::string& path);

  /// Appends so many bytes, or fewer at the end.
  llvm::Error read(std::size_t count, llvm::SmallVectorImpl<char>& bytes);
  /// The next bytes, which stay to be read. Valid until the next call.
  llvm::Expected<llvm::StringRef> peek(std::size_t count);
  /// They are read again next.
  void putBack(llvm::StringRef bytes);
  /// Drops a byte-order mark, and makes UTF-8 of UTF-16.
  llvm::Error decodeAsText();

  /// How many bytes are left, in a regular file that is read as it stands. Otherwise 0.
  [[nodiscard]] std::uint64_t plainSize() const;
  /// Another input, for those from `begin` to `end`.
  [[nodiscard]] std::optional<TraceInput> part(std::uint64_t begin, std::uint64_t end) const;

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Whether the end has come in the middle of a gzip stream.
  [[nodiscard]] bool isCutOff() const { return isCutOff_; }
  /// "'NAME' PROBLEM"
  [[nodiscard]] std::string describe(const llvm::Twine& problem) const { return ("'" + name_ + "' " + problem).str(); }
  [[nodiscard]] llvm::Error fail(const llvm::Twine& problem) const {
    return llvm::createStringError(describe(problem));
  }

 private:
  struct Close {
    void operator()(gzFile_s* file) const;
  };

  explicit TraceInput(std::string name) : name_(std::move(name)) {}
  [[nodiscard]] std::uint64_t offset() const;

  std::string name_;
  std::unique_ptr<gzFile_s, Close> file_;
  std::string ahead_;
  std::size_t taken_ = 0;            ///< Of `ahead_`.
  std::uint64_t left_ = UINT64_MAX;  ///< To take from the file.
  bool isCutOff_ = false;
};

}  // namespace memoize
