#include "sim/trace/Input.h"

#include <unistd.h>
#include <zlib.h>

#include "llvm/Support/FileSystem.h"
#include "support/Files.h"
#include "support/Text.h"

namespace memoize {
namespace {

/// gzip packs dull bytes 1,000 times, so without a limit a small file could take minutes and gigabytes.
/// A pipe does not tell how much it has given, and so has no such limit.
bool isBomb(gzFile file) {
  constexpr z_off_t kAlwaysTaken = 32 << 20, kHighestRatio = 256;
  const z_off_t unpacked = gztell(file);
  if (unpacked <= kAlwaysTaken || gzdirect(file) != 0) return false;
  const z_off_t packed = gzoffset(file);
  return packed >= 0 && unpacked / kHighestRatio > packed;
}

}  // namespace

void TraceInput::Close::operator()(gzFile_s* file) const { gzclose(file); }

llvm::Expected<TraceInput> TraceInput::open(const std::string& path) {
  TraceInput input(path);
  input.file_.reset(path == "-" ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path.c_str(), "rbe"));
  if (!input.file_) return fileError("read", path, {errno, std::generic_category()});
  gzbuffer(input.file_.get(), 32 << 10);
  return input;
}

llvm::Error TraceInput::read(std::size_t count, llvm::SmallVectorImpl<char>& bytes) {
  const llvm::StringRef early = llvm::StringRef(ahead_).substr(taken_, count);
  bytes.append(early.begin(), early.end());
  taken_ += early.size();
  count = std::min<std::uint64_t>(count - early.size(), left_);
  left_ -= count;
  if (count == 0) return llvm::Error::success();

  const std::size_t before = bytes.size();
  bytes.resize_for_overwrite(before + count);
  bytes.truncate(before + gzfread(bytes.data() + before, 1, count, file_.get()));
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (status == Z_ERRNO) return fileError("read", name_, {errno, std::generic_category()});
  if (isBomb(file_.get()))
    return fail("unpacks to more than the limit of 256 times its size: if that is meant, unpack it first");
  isCutOff_ |= status == Z_BUF_ERROR;
  return status == Z_OK || status == Z_BUF_ERROR ? llvm::Error::success() : fail("is gzipped, and damaged");
}

llvm::Expected<llvm::StringRef> TraceInput::peek(std::size_t count) {
  llvm::SmallVector<char, 0> bytes;
  if (llvm::Error error = read(count, bytes)) return error;
  putBack({bytes.data(), bytes.size()});
  return llvm::StringRef(ahead_).substr(taken_, count);
}

void TraceInput::putBack(llvm::StringRef bytes) {
  const std::size_t replaced = std::min(taken_, bytes.size());
  taken_ -= replaced;
  ahead_.replace(taken_, replaced, bytes.data(), bytes.size());
}

std::uint64_t TraceInput::offset() const { return gztell(file_.get()) - (ahead_.size() - taken_); }

std::uint64_t TraceInput::plainSize() const {
  llvm::sys::fs::file_status status;
  const bool isPlain = left_ != 0 && name_ != "-" && gzdirect(file_.get()) != 0 &&
                       !llvm::sys::fs::status(name_, status) && llvm::sys::fs::is_regular_file(status);
  return isPlain ? status.getSize() - std::min(offset(), status.getSize()) : 0;
}

std::optional<TraceInput> TraceInput::part(std::uint64_t begin, std::uint64_t end) const {
  std::optional<TraceInput> input = llvm::expectedToOptional(open(name_));
  if (!input || gzdirect(input->file_.get()) == 0 ||
      gzseek(input->file_.get(), static_cast<z_off_t>(offset() + begin), SEEK_SET) < 0)
    return std::nullopt;
  input->left_ = end - begin;
  return input;
}

llvm::Error TraceInput::decodeAsText() {
  llvm::Expected<llvm::StringRef> start = peek(3);
  if (!start) return start.takeError();
  if (*start == "\xEF\xBB\xBF") taken_ += start->size();
  if (!start->starts_with("\xFF\xFE") && !start->starts_with("\xFE\xFF")) return llvm::Error::success();
  llvm::SmallVector<char, 0> all;
  for (std::size_t before = 1; before != all.size();) {
    before = all.size();
    if (llvm::Error error = read(1 << 20, all)) return error;
    if (all.size() > kLargestText)
      return fail("is in UTF-16 and larger than the limit for that, 256 MB: save it as UTF-8");
  }
  taken_ = left_ = 0;
  return decodeText(name_, {all.begin(), all.end()}).moveInto(ahead_);
}

}  // namespace memoize
