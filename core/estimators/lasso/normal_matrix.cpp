#include "core/estimators/lasso/normal_matrix.hpp"

#include <algorithm>

namespace censtau::core {
namespace {

/// A panel of so many columns is whole tiles of the kernels, and stays in the fastest cache.
constexpr std::size_t kPanelColumns = 24;
constexpr std::size_t kStripRows = 8;
/// A pair taken alone costs about as much as this many entries of the band. The band is that much
/// emptier where times are intervals, whose two ends have different neighbours.
constexpr std::size_t kEntriesForPair = 12;

}  // namespace

NormalMatrix::NormalMatrix(const Matrix& covariates, std::span<const NearPair> near,
                           std::span<const std::uint32_t> by_residual, const DenseKernels& kernels)
    : kernels_(kernels), normal_(covariates.columns(), covariates.columns()) {
  std::vector<bool> paired(covariates.rows());
  for (const NearPair& pair : near) paired[pair.above] = paired[pair.below] = true;
  std::vector<std::uint32_t> subjects;
  std::vector<std::uint32_t> row_of_subject(covariates.rows());
  for (const std::uint32_t i : by_residual) {
    if (!paired[i]) continue;
    row_of_subject[i] = static_cast<std::uint32_t>(subjects.size());
    subjects.push_back(i);
  }
  for (const NearPair& pair : near)
    edges_.push_back({row_of_subject[pair.above], row_of_subject[pair.below]});
  const std::size_t terms = covariates.columns();
  by_term_.reset(terms, subjects.size());
  for (std::size_t first = 0; first < terms; first += kPanelColumns) {
    Matrix& panel = panels_.emplace_back(subjects.size(), std::min(kPanelColumns, terms - first));
    for (std::size_t row = 0; row < subjects.size(); ++row) {
      for (std::size_t k = 0; k < panel.columns(); ++k)
        by_term_(first + k, row) = panel(row, k) = covariates(subjects[row], first + k);
    }
  }
  lay_out_band();
}

void NormalMatrix::lay_out_band() {
  const std::size_t rows = by_term_.columns();
  for (std::size_t row = 0; row < rows; row += kStripRows)
    strips_.push_back({row, std::min(rows, row + kStripRows), 0});
  for (const auto& [i, j] : edges_) {
    const std::size_t low = std::min(i, j);
    const std::size_t high = std::max(i, j);
    strips_[low / kStripRows].end_column = std::max(strips_[low / kStripRows].end_column, high + 1);
    strips_[high / kStripRows].first_column =
        std::min(strips_[high / kStripRows].first_column, low);
  }
  std::size_t entries = 0;
  for (Strip& strip : strips_) {
    strip.offset = entries;
    entries += kStripRows * (strip.end_column - strip.first_column);
  }
  if (entries <= kEntriesForPair * edges_.size()) band_.resize(entries);
}

double& NormalMatrix::entry(std::size_t row, std::size_t column) {
  const Strip& strip = strips_[row / kStripRows];
  return band_[strip.offset + (column - strip.first_column) * kStripRows + row % kStripRows];
}

void NormalMatrix::multiply_by_laplacian(const Matrix& panel, std::span<const double> scalings) {
  product_.reset(panel.rows(), panel.columns());
  if (!band_.empty()) {
    for (std::size_t row = 0; row < panel.rows(); row += kStripRows) {
      const Strip& strip = strips_[row / kStripRows];
      kernels_.multiply_add({std::min(kStripRows, panel.rows() - row), panel.columns(),
                             strip.end_column - strip.first_column, &band_[strip.offset], 1,
                             kStripRows, panel.row(strip.first_column), panel.stride(),
                             product_.row(row), product_.stride()});
    }
    return;
  }
  for (std::size_t t = 0; t < edges_.size(); ++t) {
    const auto [i, j] = edges_[t];
    const double scaling = scalings[t];
    for (std::size_t k = 0; k < panel.columns(); ++k) {
      const double weighted_difference = scaling * (panel(i, k) - panel(j, k));
      product_(i, k) += weighted_difference;
      product_(j, k) -= weighted_difference;
    }
  }
}

const Matrix& NormalMatrix::with(std::span<const double> scalings) {
  if (edges_.empty()) return normal_;
  if (!band_.empty()) {
    std::ranges::fill(band_, 0.0);
    Vector degrees(by_term_.columns());
    for (std::size_t t = 0; t < edges_.size(); ++t) {
      const auto [i, j] = edges_[t];
      entry(i, j) -= scalings[t];
      entry(j, i) -= scalings[t];
      degrees[i] += scalings[t];
      degrees[j] += scalings[t];
    }
    for (std::size_t i = 0; i < degrees.size(); ++i) entry(i, i) = degrees[i];
  }
  for (std::size_t first = 0; const Matrix& panel : panels_) {
    multiply_by_laplacian(panel, scalings);
    kernels_.multiply_add({normal_.rows() - first, panel.columns(), panel.rows(),
                           by_term_.row(first), by_term_.stride(), 1, product_.row(0),
                           product_.stride(), normal_.row(first) + first, normal_.stride(), true,
                           true});
    first += panel.columns();
  }
  return normal_;
}

}  // namespace censtau::core
