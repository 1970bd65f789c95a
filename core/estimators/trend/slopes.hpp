// The score S(b) of x against the residuals y - b x. It falls in steps, at the slopes between one
// subject's end of y and another's.
#pragma once

#include <deque>
#include <map>

#include "core/model/method.hpp"

namespace censtau::core {

class Slopes {
 public:
  /// The sample is in value order, with an exact x and then y on the model's scale.
  Slopes(const Sample& sample, Backend& backend);

  /// The least slope past which the score is at most `level`; infinite if it always or never is.
  [[nodiscard]] double first_at_most(double level);
  [[nodiscard]] int sweeps() const { return sweeps_; }

 private:
  struct Probe {
    double score = 0;
    std::shared_ptr<const Buffer<double>> by_subject;  // Null once it has been let go.
  };
  struct Bracket {
    double low;
    double high;
    double low_score;
    double high_score;
  };
  struct Fall {
    double slope;
    double weight;
  };

  const Probe& probe(double slope);
  [[nodiscard]] Bracket bracket(double level) const;
  /// Those whose own score differs between the two ends.
  std::vector<std::uint32_t> moved_within(const Bracket& bracket);
  void add_falls(std::uint32_t i, std::uint32_t j, const Bracket& within,
                 std::vector<Fall>& falls) const;
  [[nodiscard]] std::vector<Fall> all_falls(std::span<const std::uint32_t> subjects,
                                            const Bracket& within) const;
  [[nodiscard]] double typical_fall(std::span<const std::uint32_t> subjects, const Bracket& within,
                                    double share) const;

  const Sample& sample_;
  Backend& backend_;
  Times x_;  // By stratum.
  std::vector<double> centred_;
  std::vector<double> left_;
  std::vector<double> right_;
  double across_strata_ = 0;
  double scale_ = 1;  // Of slopes.
  /// A small sample's are all listed, and the score before the first.
  std::optional<std::vector<Fall>> listed_;
  double highest_ = 0;
  std::map<double, Probe> probes_;
  std::deque<double> held_;
  int sweeps_ = 0;
};

/// The ends of y less the line through 0 with this slope.
Times residuals_about(double slope, std::span<const double> x, const Times& y);

}  // namespace censtau::core
