// How far follow-up reaches, which decides the windows that the data can speak for.
#pragma once

#include <vector>

#include "core/model/method.hpp"

namespace censtau::core {

/// Of one time, upwards; or downwards, with its values negated.
class FollowUpSupport {
 public:
  FollowUpSupport(const Times& time, bool downwards);

  /// The share of the events by `end` that are lost, where too few remain to stand for it.
  [[nodiscard]] double unseen_before(double end) const;
  [[nodiscard]] std::size_t followed_to(double end) const;
  /// The last time to which enough subjects are followed; infinite without censoring on this side.
  [[nodiscard]] double supported_end() const;
  /// When so many events have been seen, or the last one.
  [[nodiscard]] double time_of_event(std::size_t count) const;
  [[nodiscard]] std::size_t events_by(double time) const;
  [[nodiscard]] double first() const { return exits_.front().time; }
  [[nodiscard]] double last() const { return exits_.back().time; }

 private:
  struct Exit {
    double time;
    bool censored;

    bool operator<(const Exit& other) const {
      return std::pair(time, censored) < std::pair(other.time, other.censored);
    }
  };

  /// By Kaplan and Meier's estimate, from sorted exits.
  static double survival_before(std::span<const Exit> exits, double time);

  std::vector<Exit> exits_;     // When each subject was last looked at,
  std::vector<Exit> earliest_;  // and the earliest that its event can be.
};

/// Warns, and qualifies the estimand, if the options' window needs more follow-up than there is.
void warn_if_not_reached(Estimate& estimate, const Times& x, const Times& y,
                         const Options& options);

}  // namespace censtau::core
