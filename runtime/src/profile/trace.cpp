#include "profile/trace.h"

#include <fcntl.h>
#include <sys/file.h>

#include "process/registry.h"
#include "process/settings.h"
#include "store/file.h"
#include "support/clock.h"
#include "support/kernel.h"
#include "support/undisturbed.h"

namespace memoize::runtime {

// All of it is under the mutex, which is taken with signals blocked.
struct TraceFile {
  enum class State { Unopened, Open, Closed };

  bool open() {
    Buffer path;
    settings().expand(settings().trace_file, path);
    file = create<File>();
    errno = ENOMEM;
    if (!file || path.failed() ||
        !file->adopt(
            kernel::open(reinterpret_cast<const char*>(path.data()), O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666)))
      return false;
    if (kernel::flock(file->descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) return false;
    return (!S_ISREG(file->status().st_mode) || kernel::ftruncate(file->descriptor(), 0) == 0) &&
           file->append(bytesIn(TraceHeader()));
  }

  void fail() {
    warn("cannot write MEMOIZE_TRACE=%s: %s", settings().trace_file,
         errno == EWOULDBLOCK ? "another process is writing it; put %p in its name" : std::strerror(errno));
    close();
  }

  void close() {
    state = State::Closed;
    if (file) destroy(std::exchange(file, nullptr));
  }

  void write(TraceBlock::Kind kind, Bytes bytes) {
    if (state == State::Unopened) open() ? void(state = State::Open) : fail();
    if (state != State::Open) return;
    const TraceBlock block{kind, static_cast<uint32_t>(bytes.size()), hashBytes(bytes.data(), bytes.size(), kind)};
    if (!file->append(bytesIn(block)) || !file->append(bytes)) fail();
  }

  void write(const Function& function) {
    constexpr size_t kLongestText = 64 << 10;
    Buffer bytes;
    bytes.append(bytesIn(TracedFunction{static_cast<uint32_t>(function.ledger), static_cast<uint32_t>(function.line)}));
    for (const char* text : {function.name, function.signature, function.file}) {
      bytes.append(text, strnlen(text, kLongestText));
      bytes.append("", 1);
    }
    if (!bytes.failed() && function.ledger < TracedLookup::kMostFunctions) write(TraceBlock::Function, bytes.from(0));
  }

  void write(const TraceBuffer& buffer) {
    const size_t count = buffer.count_.load(std::memory_order_acquire);
    if (count == 0) return;
    // A child names the functions that it inherited only if it calls one.
    if (std::exchange(lacks_names, false))
      for (const Function* function = firstFunction(); function; function = nextFunction(*function)) write(*function);
    write(TraceBlock::Lookups, bytesIn(buffer.block_).first(sizeof(uint64_t) + count * sizeof(TracedLookup)));
  }

  void restartWith(TraceBuffer* own) {
    mutex = PTHREAD_MUTEX_INITIALIZER;
    close();
    if (std::strstr(settings().trace_file, "%p")) state = State::Unopened;
    lacks_names = true;
    buffers = own;
    if (!own) return;
    own->next_ = nullptr;
    own->count_ = own->unclocked_ = own->stale_at_ = 0;
  }

  void finish() {
    for (const TraceBuffer* buffer = buffers; buffer; buffer = buffer->next_) write(*buffer);
    if (state == State::Open || (state == State::Unopened && !lacks_names)) write(TraceBlock::End, {});
    close();
  }

  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  State state = State::Unopened;
  File* file = nullptr;
  TraceBuffer* buffers = nullptr;
  bool lacks_names = false;
};

namespace {

constinit TraceFile trace;

}  // namespace

TraceBuffer* TraceBuffer::create() {
  auto* const buffer = runtime::create<TraceBuffer>();
  const UndisturbedLock guard(trace.mutex);
  if (buffer) buffer->next_ = std::exchange(trace.buffers, buffer);
  return buffer;
}

void TraceBuffer::destroy() {
  const UndisturbedLock guard(trace.mutex);
  trace.write(*this);
  TraceBuffer** link = &trace.buffers;
  while (*link != this) link = &(*link)->next_;
  *link = next_;
  runtime::destroy(this);
}

// The clock costs more than a hit, so in a burst it is read for one lookup in 16.
uint16_t TraceBuffer::readDelay() {
  constexpr size_t kBurst = 16;
  constexpr uint64_t kQuick = 2000;
  const uint64_t now = Clock::roughly();
  unclocked_ = now - last_ < kQuick ? kBurst - 1 : 0;
  if (count_.load(std::memory_order_relaxed) + kBurst > block_.lookups.size() || now > stale_at_) restart(now);
  const uint16_t delay = squeeze(now - std::min(now, last_));
  last_ += unsqueeze(delay);
  return delay;
}

void TraceBuffer::restart(uint64_t now) {
  const UndisturbedLock guard(trace.mutex);
  trace.write(*this);
  count_.store(0, std::memory_order_relaxed);
  block_.start = last_ = std::max(now, last_);
  stale_at_ = now + kSecond / 4;
}

void traceFunction(const Function& function) {
  const UndisturbedLock guard(trace.mutex);
  trace.write(function);
}

void restartTrace(TraceBuffer* own) { trace.restartWith(own); }

void finishTrace() {
  const UndisturbedLock guard(trace.mutex);
  trace.finish();
}

}  // namespace memoize::runtime
