// How far follow-up reaches, which decides the windows within which tau can be estimated.
#pragma once

#include <vector>

#include "core/model/method.hpp"

namespace censtau::core {

/// The follow-up of one time towards its upper end. With `downwards` it is towards the lower end,
/// for left censoring, and all times are negated.
class FollowUpSupport {
 public:
  FollowUpSupport(const Times& time, bool downwards, const Frequencies& frequencies = {});

  /// Returns the estimated share of the events up to `end` that follow-up misses; 0 if enough
  /// subjects are followed that far.
  [[nodiscard]] double unseen_before(double end) const;
  [[nodiscard]] std::size_t followed_to(double end) const;
  /// Returns the last time to which enough subjects are followed; infinity if none is censored on
  /// this side.
  [[nodiscard]] double supported_end() const;
  /// Returns the time of the count-th event, or of the last if there are fewer.
  [[nodiscard]] double time_of_event(std::size_t count) const;
  [[nodiscard]] std::size_t events_by(double time) const;
  [[nodiscard]] double first() const { return exits_.front().time; }
  [[nodiscard]] double last() const { return exits_.back().time; }

 private:
  struct Exit {
    double time;
    bool censored;
    std::uint32_t subjects;

    bool operator<(const Exit& other) const {
      return std::pair(time, censored) < std::pair(other.time, other.censored);
    }
  };

  /// Returns the Kaplan-Meier estimate just before `time`, from sorted exits. At a tie, events come
  /// before censorings.
  [[nodiscard]] double survival_before(std::span<const Exit> exits, double time) const;
  /// The time of the exit that has `earlier` subjects' exits before it.
  [[nodiscard]] double exit_after(std::size_t earlier) const;
  /// The exits at or after a time, allowing for its rounding.
  [[nodiscard]] std::span<const Exit> exits_from(double time) const;

  std::size_t subjects_;
  /// When each subject was last examined.
  std::vector<Exit> exits_;
  /// The earliest time at which each subject's event can be.
  std::vector<Exit> earliest_;
};

/// Warns, and qualifies the estimand, if the options' window needs more follow-up than there is.
void warn_if_not_reached(Estimate& estimate, const Times& x, const Times& y, const Options& options,
                         const Frequencies& frequencies = {});

}  // namespace censtau::core
