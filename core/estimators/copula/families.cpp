#include "core/estimators/copula/families.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/estimators/copula/options.hpp"

namespace censtau::core::copula {
namespace {

using shared::Family;
constexpr std::int32_t kFirstOneSigned = 4;

// Frank's tau is 1 - 4 (1 - D(theta)) / theta, where Debye's function is
//
//   D(theta) = the mean of t / (e^t - 1) over 0 < t < theta.
//
// It is summed as a power series below |theta| = 1, and as a series of exponentials above.
double tau_of_frank(double theta) {
  const double t = std::abs(theta);
  const double s = t * t;
  if (t < 1)
    return theta *
           (1.0 / 9 - s * (1.0 / 900 - s * (1.0 / 52920 - s * (1.0 / 2721600 - s / 131725440))));
  double integral = std::numbers::pi * std::numbers::pi / 6;
  for (int k = 1; k * t < 40; ++k) integral -= std::exp(-k * t) * (t / k + 1.0 / (k * k));
  return std::copysign(1 - 4 / t + 4 * integral / s, theta);
}

// Joe's tau is 1 - 4 times the sum over k >= 1 of 1 / (k (theta k + 2) (theta (k - 1) + 2)). The
// sum starts from an integral that approximates the terms past kTerms.
double tau_of_joe(double theta) {
  constexpr int kTerms = 400;
  double sum = 0.5 / std::pow(theta * kTerms + 4.0 / 3 + theta / 6, 2);
  for (int k = kTerms; k > 0; --k) sum += 1 / (k * (theta * k + 2) * (theta * (k - 1) + 2));
  return 1 - 4 * sum;
}

}  // namespace

const char* NamedFamily::name() const { return kFamilyNames[index]; }

shared::CopulaShape NamedFamily::shape(shared::Link link) const {
  if (index == kIndependence) return {Family::kIndependence, link};
  if (index < kFirstOneSigned)
    return {std::array{Family::kGaussian, Family::kFrank, Family::kStudent}[index - 1], link};
  // kFamilyNames has Clayton, Gumbel and Joe unrotated, and then rotated by 180, 90 and 270
  // degrees.
  const int rotation = (index - kFirstOneSigned) / 3;
  return {
      std::array{Family::kClayton, Family::kGumbel, Family::kJoe}[(index - kFirstOneSigned) % 3],
      link, rotation == 1 || rotation == 2, rotation == 1 || rotation == 3};
}

double NamedFamily::sign() const {
  return index < kFirstOneSigned || index == kIndependence ? 0
         : shape().flips_x == shape().flips_y              ? 1
                                                           : -1;
}

double NamedFamily::theta(double link) const {
  const Family family = shape().family;
  link = std::clamp(link, sign() != 0 ? -700 : -shared::largest_link(family),
                    shared::largest_link(family));
  if (family == Family::kIndependence) return 0;
  if (family == Family::kFrank) return 3 * link;
  return sign() == 0 ? std::tanh(link) : std::exp(link) + (family == Family::kClayton ? 0 : 1);
}

double NamedFamily::tau(double link) const {
  const double parameter = theta(link);
  switch (shape().family) {
    case Family::kClayton:
      return sign() * parameter / (parameter + 2);
    case Family::kGumbel:
      return sign() * (1 - 1 / parameter);
    case Family::kJoe:
      return sign() * tau_of_joe(parameter);
    case Family::kFrank:
      return tau_of_frank(parameter);
    default:
      return 2 / std::numbers::pi * std::asin(parameter);
  }
}

double NamedFamily::link_for(double wanted) const {
  const double towards = sign() < 0 ? -1 : 1;
  wanted = std::clamp(towards * wanted, sign() != 0 ? 0.05 : -0.9, 0.9);
  double low = -16;
  double high = 16;
  for (int halving = 0; halving < 10; ++halving)
    (towards * tau((low + high) / 2) < wanted ? low : high) = (low + high) / 2;
  return (low + high) / 2;
}

}  // namespace censtau::core::copula
