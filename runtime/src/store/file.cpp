#include "store/file.h"

#include <fcntl.h>
#include <unistd.h>
#include "support/kernel.h"

namespace memoize::runtime {

bool File::open(const char* path, int flags) {
  flags |= O_CLOEXEC | O_NONBLOCK | O_NOCTTY | O_NOFOLLOW;
  const int descriptor = kernel::open(path, flags | O_NOATIME, S_IRUSR | S_IWUSR);
  return adopt(descriptor < 0 && errno == EPERM ? kernel::open(path, flags, S_IRUSR | S_IWUSR) : descriptor);
}

bool File::adopt(int descriptor) {
  close();
  descriptor_ = descriptor;
  // The program may have closed a standard stream, and still write to it.
  if (descriptor_ >= 0 && descriptor_ <= STDERR_FILENO)
    kernel::close(std::exchange(descriptor_, kernel::fcntl(descriptor_, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)));
  if (descriptor_ >= 0 && kernel::fstat(descriptor_, &status_) != 0) kernel::close(std::exchange(descriptor_, -1));
  return isOpen();
}

void File::close() {
  const KeepErrno keep;
  if (isStillOurs()) kernel::close(descriptor_);
  descriptor_ = -1;
}

bool File::isStillOurs() const {
  struct stat now{};
  if (isOpen() && kernel::fstat(descriptor_, &now) == 0 && now.st_dev == status_.st_dev && now.st_ino == status_.st_ino)
    return true;
  errno = EBADF;
  return false;
}

Fault File::read(uint64_t offset, void* to, size_t bytes) const {
  for (size_t done = 0; done < bytes;) {
    const ssize_t got =
        kernel::pread(descriptor_, static_cast<char*>(to) + done, bytes - done, static_cast<off_t>(offset + done));
    if (got == 0) return Fault::Damaged;
    if (got < 0 && errno != EINTR) return Fault::Unreadable;
    done += static_cast<size_t>(std::max<ssize_t>(got, 0));
  }
  return Fault::None;
}

template <class Write>
bool File::writeAll(Bytes bytes, Write write_some) const {
  if (!isStillOurs()) return false;
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t put = write_some(bytes.subspan(done), done);
    if (put == 0 || (put < 0 && errno != EINTR)) return false;
    done += static_cast<size_t>(std::max<ssize_t>(put, 0));
  }
  return true;
}

bool File::write(uint64_t offset, Bytes bytes) const {
  return writeAll(bytes, [&](Bytes rest, size_t done) {
    return kernel::pwrite(descriptor_, rest.data(), rest.size(), static_cast<off_t>(offset + done));
  });
}

bool File::append(Bytes bytes) const {
  return writeAll(bytes,
                  [this](Bytes rest, size_t /*done*/) { return kernel::write(descriptor_, rest.data(), rest.size()); });
}

void File::setLastUse(int64_t seconds) const {
  const timespec times[] = {{static_cast<time_t>(seconds), 0}, {0, UTIME_OMIT}};
  if (isStillOurs()) kernel::futimens(descriptor_, times);
}

Fault Input::read(uint64_t offset, void* to, size_t bytes) const {
  if (file) return file->read(offset, to, bytes);
  if (offset > memory.size() || bytes > memory.size() - offset) return Fault::Damaged;
  if (bytes != 0) std::memcpy(to, memory.data() + offset, bytes);
  return Fault::None;
}

}  // namespace memoize::runtime
