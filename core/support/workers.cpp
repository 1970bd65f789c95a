#include "core/support/workers.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <vector>

#include "core/support/failure.hpp"

namespace censtau::core {

constexpr std::chrono::milliseconds kReportEvery{50};

class Workers::Loop {
 public:
  Loop(Workers& workers, std::size_t count, const std::function<Task()>& make_task)
      : workers_(workers), count_(count), make_task_(make_task) {}

  void run() {
    work(true);
    if (!helpers_.empty()) wait_for_helpers();
    if (error_) std::rethrow_exception(error_);
  }

 private:
  void work(bool recruits) {
    std::size_t index = 0;
    try {
      Task task;
      while (!failed_ && (index = next_++) < count_) {
        if (recruits) recruit();
        if (!task) task = make_task_();
        workers_.poll();
        task(index);
      }
    } catch (...) {
      failed_ = true;
      const std::lock_guard lock(mutex_);
      if (!error_ || index < error_index_) {
        error_ = std::current_exception();
        error_index_ = index;
      }
    }
  }

  // This runs before every item, so that threads which another loop has finished with join in.
  void recruit() {
    for (std::size_t waiting = next_; waiting < count_ && workers_.take_spare_thread(); ++waiting) {
      try {
        helpers_.emplace_back([this] { help(); });
      } catch (const std::system_error&) {
        return;  // The system has no thread to give; those running finish the work.
      }
    }
  }

  void help() {
    work(false);
    ++workers_.spare_;
    const std::lock_guard lock(mutex_);
    ++finished_helpers_;
    finished_.notify_one();
  }

  void wait_for_helpers() {
    ++workers_.spare_;
    std::unique_lock lock(mutex_);
    while (!finished_.wait_for(lock, kReportEvery,
                               [this] { return finished_helpers_ == helpers_.size(); })) {
      lock.unlock();
      workers_.report();
      lock.lock();
    }
    lock.unlock();
    for (std::thread& helper : helpers_) helper.join();
    --workers_.spare_;
  }

  Workers& workers_;
  std::size_t count_;
  const std::function<Task()>& make_task_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> failed_ = false;
  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable finished_;
  std::size_t finished_helpers_ = 0;
  std::exception_ptr error_;
  std::size_t error_index_ = 0;
};

Workers::Workers(int threads, censtau_progress callback, void* user_data)
    : threads_(threads > 0 ? threads : available_cores()),
      spare_(threads_ - 1),
      callback_(callback),
      user_data_(user_data) {}

void Workers::for_each(std::size_t count, const Task& task) {
  for_each_with(count, [&] { return Task(std::cref(task)); });
}

void Workers::for_each_with(std::size_t count, const std::function<Task()>& make_task) {
  Loop(*this, count, make_task).run();
}

bool Workers::take_spare_thread() {
  int spare = spare_;
  while (spare > 0) {
    if (spare_.compare_exchange_weak(spare, spare - 1)) return true;
  }
  return false;
}

void Workers::advance(double share) {
  done_ += share;
  poll();
}

void Workers::poll() {
  if (cancelled()) throw Failure(CENSTAU_CANCELLED, "cancelled");
}

bool Workers::cancelled() {
  report();
  return cancelled_;
}

void Workers::report() {
  if (callback_ == nullptr || cancelled_ || std::this_thread::get_id() != caller_) return;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_report_) return;
  next_report_ = now + kReportEvery;
  if (callback_(std::min(done_.load(), 1.0), user_data_) != 0) cancelled_ = true;
}

}  // namespace censtau::core
