#include "store/worker.h"

#include <utility>

#include "process/alone.h"
#include "support/sanitizers.h"
#include "support/undisturbed.h"

namespace memoize::runtime {

void Worker::runBy(uint64_t time) {
  if (due_.load(std::memory_order_relaxed) <= time || isStopping()) return;
  const UndisturbedLock guard(mutex_);
  if (time < due_.load(std::memory_order_relaxed)) due_.store(time, std::memory_order_relaxed);
  wake();
}

void Worker::wake() {
  if (state_ != State::Running && !isStopping() && !is_paused_) {
    if (state_ == State::Ended) pthread_join(thread_, nullptr);
    const auto start = [](void* self) -> void* {
      static_cast<Worker*>(self)->run();
      return nullptr;
    };
    state_ = pthread_create(&thread_, nullptr, start, this) == 0 ? State::Running : State::None;
  }
  pthread_cond_broadcast(&changed_);
}

void Worker::run() {
  constexpr uint64_t kLinger = 200 * kMillisecond;
  const BackgroundThread background;
  const NoReentry no_reentry;
  pthread_setname_np(pthread_self(), "memoize");
  pthread_mutex_lock(&mutex_);
  for (uint64_t idle_until = 0; !isStopping() && !is_paused_;) {
    const uint64_t now = readClock();
    const uint64_t due = due_.load(std::memory_order_relaxed);
    if (due <= now) {
      due_.store(kNever, std::memory_order_relaxed);
      pthread_mutex_unlock(&mutex_);
      job_();
      pthread_mutex_lock(&mutex_);
      idle_until = readClock() + kLinger;
    } else if (due != kNever || now < idle_until) {
      waitUntil(due != kNever ? due : idle_until);
    } else {
      break;
    }
  }
  if (owes_last_run_) {
    pthread_mutex_unlock(&mutex_);
    job_();
    pthread_mutex_lock(&mutex_);
  }
  state_ = State::Ended;
  pthread_cond_broadcast(&changed_);
  pthread_mutex_unlock(&mutex_);
}

// Returns false if the time has come.
bool Worker::waitUntil(uint64_t time) {
  const timespec until = {static_cast<time_t>(time / kSecond), static_cast<long>(time % kSecond)};
  return pthread_cond_clockwait(&changed_, &mutex_, CLOCK_MONOTONIC, &until) != ETIMEDOUT;
}

void Worker::waitForEnd() {
  constexpr uint64_t kPatience = 3 * kSecond;
  for (const uint64_t until = readClock() + kPatience; state_ == State::Running && waitUntil(until);) continue;
}

void Worker::finish(Ending ending) {
  pthread_mutex_lock(&mutex_);
  is_stopping_.store(true, std::memory_order_relaxed);
  // When all the program's threads have ended, the last of ours is the one that exits.
  const bool has_thread = hasOtherThread();
  const bool delegates = owes_last_run_ = ending == Ending::ExitFromHandler && state_ == State::Running;
  pthread_cond_broadcast(&changed_);
  if (delegates) waitForEnd();
  pthread_mutex_unlock(&mutex_);
  if (has_thread && ending != Ending::ExitFromHandler) pthread_join(thread_, nullptr);
  if (!delegates) job_();
}

void Worker::pause() {
  const UndisturbedLock guard(mutex_);
  is_paused_ = true;
  pthread_cond_broadcast(&changed_);
  if (hasOtherThread()) waitForEnd();
  // Once it is stopping, the thread is for finish() to join.
  if (state_ == State::Ended && !isStopping()) {
    pthread_join(thread_, nullptr);
    state_ = State::None;
  }
}

void Worker::resume() {
  const UndisturbedLock guard(mutex_);
  is_paused_ = false;
  if (due_.load(std::memory_order_relaxed) != kNever) wake();
}

void Worker::forget() {
  forgetBackgroundThreads();
  is_paused_ = false;
  state_ = State::None;
  mutex_ = PTHREAD_MUTEX_INITIALIZER;
  changed_ = PTHREAD_COND_INITIALIZER;
  due_.store(kNever, std::memory_order_relaxed);
  // ThreadSanitizer ends a child that starts a thread if its parent had several.
  if (__tsan_acquire) is_stopping_.store(true, std::memory_order_relaxed);
}

}  // namespace memoize::runtime
