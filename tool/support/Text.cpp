#include "support/Text.h"

#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"
#include "support/Compat.h"
#include "support/Files.h"

namespace memoize {

llvm::Expected<std::string> decodeText(llvm::StringRef name, std::string bytes) {
  const llvm::ArrayRef<char> all(bytes.data(), bytes.size());
  if (llvm::hasUTF16ByteOrderMark(all)) {
    std::string converted;
    if (!llvm::convertUTF16ToUTF8String(all, converted) || converted.find('\0') != std::string::npos)
      return llvm::createStringError("'" + name + "' starts as UTF-16, but is not: save it as UTF-8");
    return converted;
  }
  return bytes.starts_with("\xEF\xBB\xBF") ? bytes.substr(3) : std::move(bytes);
}

llvm::Expected<std::string> readText(llvm::StringRef path) {
  namespace fs = llvm::sys::fs;
  constexpr std::size_t kStep = 64 << 10;
  llvm::Expected<fs::file_t> file = path == "-" ? fs::getStdinHandle() : fs::openNativeFileForRead(path);
  if (!file) return fileError("read", path, llvm::errorToErrorCode(file.takeError()));
  const auto close = compat::onExit([&] { std::ignore = fs::closeFile(*file); });
  fs::file_status status;
  bool isTooLarge = !fs::status(*file, status) && status.getSize() > kLargestText;
  std::string bytes;
  for (std::size_t size = 0; !isTooLarge; isTooLarge = size > kLargestText) {
    bytes.resize(size + kStep);
    llvm::Expected<std::size_t> got = fs::readNativeFile(*file, {bytes.data() + size, kStep});
    if (!got) return fileError("read", path, llvm::errorToErrorCode(got.takeError()));
    bytes.resize(size += *got);
    if (*got == 0) return decodeText(path, std::move(bytes));
  }
  return llvm::createStringError("'" + path + "' is larger than the limit of 256 MB");
}

}  // namespace memoize
