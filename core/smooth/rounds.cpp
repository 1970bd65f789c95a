#include "core/smooth/rounds.hpp"

#include <atomic>
#include <condition_variable>
#include <exception>
#include <list>
#include <mutex>
#include <thread>
#include <variant>
#include <vector>

#include "core/support/failure.hpp"

namespace censtau::core {

/// A thread that serves as a coroutine. It runs only while one of the call's workers waits in
/// resume(), so no more compute at once than the caller allowed.
class Fitter {
 public:
  /// The first once it has ended.
  using Task = std::variant<std::monostate, MixtureTask, FactorTask>;

  explicit Fitter(const std::function<void(Fitter&)>& body)
      : thread_([this, &body] {
          try {
            await_turn();
            body(*this);
          } catch (...) {
            error_ = std::current_exception();
          }
          hand_over(false);
        }) {}
  Fitter(const Fitter&) = delete;
  Fitter& operator=(const Fitter&) = delete;

  ~Fitter() {
    abandoned_ = true;
    hand_over(true);
    thread_.join();
  }

  /// Runs it to its next task, or to its end.
  void resume() {
    task_ = {};
    hand_over(true);
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return !running_; });
    if (error_) std::rethrow_exception(error_);
  }

  [[nodiscard]] const Task& task() const { return task_; }

  /// On its own thread: returns when the task is done.
  void ask(const Task& task) {
    task_ = task;
    hand_over(false);
    await_turn();
  }

 private:
  void hand_over(bool running) {
    const std::lock_guard lock(mutex_);
    running_ = running;
    changed_.notify_all();
  }

  void await_turn() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return running_; });
    if (abandoned_) throw Failure(CENSTAU_CANCELLED, "cancelled");
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  bool running_ = false;
  std::atomic<bool> abandoned_ = false;
  Task task_;
  std::exception_ptr error_;
  std::thread thread_;
};

void Evaluations::operator()(const MixtureTask& task) const {
  fitter_ != nullptr ? fitter_->ask(task) : backend_->evaluate({&task, 1});
}

void Evaluations::operator()(const FactorTask& task) const {
  fitter_ != nullptr ? fitter_->ask(task) : backend_->factor({&task, 1});
}

void Evaluations::for_each(Workers& workers, std::size_t count, const Workers::Task& part) const {
  if (fitter_ == nullptr) return workers.for_each(count, part);
  for (std::size_t p = 0; p < count; ++p) part(p);
}

void fit_in_rounds(std::size_t count, std::size_t at_once, MixtureBackend& backend,
                   Workers& workers, const std::function<void(std::size_t, Evaluations)>& fit) {
  if (std::min(count, at_once) < 2)
    return workers.for_each(count, [&](std::size_t f) { fit(f, Evaluations(backend)); });
  std::atomic<std::size_t> next = 0;
  const std::function<void(Fitter&)> body = [&](Fitter& own) {
    for (std::size_t f = 0; (f = next++) < count;) fit(f, Evaluations(backend, &own));
  };
  std::list<Fitter> fitters;
  std::vector<Fitter*> active;
  while (active.size() < std::min(count, at_once)) active.push_back(&fitters.emplace_back(body));
  for (;;) {
    workers.for_each(active.size(), [&](std::size_t f) { active[f]->resume(); });
    std::erase_if(active, [](const Fitter* fitter) { return fitter->task().index() == 0; });
    if (active.empty()) return;
    std::vector<MixtureTask> evaluations;
    std::vector<FactorTask> factors;
    for (const Fitter* fitter : active) {
      if (const auto* task = std::get_if<MixtureTask>(&fitter->task()))
        evaluations.push_back(*task);
      if (const auto* task = std::get_if<FactorTask>(&fitter->task())) factors.push_back(*task);
    }
    backend.evaluate(evaluations);
    backend.factor(factors);
  }
}

}  // namespace censtau::core
