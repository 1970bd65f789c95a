// What is known of each subject's course, as the ways in which it can have come about.
#pragma once

#include <vector>

#include "core/data/rows.hpp"
#include "core/estimators/multistate/laws.hpp"

namespace censtau::core::multistate {

/// What a death without a seen progression is taken to mean.
enum class Deaths { kAsWritten, kDirect, kMayHide };

using Scored = shared::Dual<kParameters>;

class Histories {
 public:
  Histories(const Rows& rows, const Times& free, const Times& overall, Deaths reading);

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] Scored log_likelihood(std::size_t row, const Laws<Scored>& laws) const;

  Units units{1, 1};
  /// Numbers of subjects.
  std::size_t progressions = 0;
  std::size_t deaths_after = 0;
  std::size_t direct_deaths = 0;
  std::size_t open_deaths = 0;  // Which may hide a progression.

 private:
  /// One course, or one node of the integral over the time of progression.
  struct Course {
    enum End { kStillFree, kDiesFirst, kProgresses, kLivesAfter, kDiesAfter };

    End end;
    Onset onset;
    double log_wait;
    double log_weight;
  };

  void add_progression(double at, double width, double last, bool died);
  void add_progressions(double from, double to, double last, bool died);
  void add_subject(double left, double right, double last, bool died);

  std::vector<Course> courses_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace censtau::core::multistate
