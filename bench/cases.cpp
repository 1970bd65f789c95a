#include "bench/cases.hpp"

#include <cmath>
#include <limits>
#include <numbers>
#include <random>

namespace bench {
namespace {

constexpr double kInf = std::numeric_limits<double>::infinity();

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}
  double uniform() { return (static_cast<double>(engine_() >> 12) + 0.5) * 0x1p-52; }
  double exponential() { return -std::log(uniform()); }

 private:
  std::mt19937_64 engine_;
};

/// Clayton pairs with tau 0.5 and unit-exponential margins.
Columns exact_times(std::size_t n) {
  Random random(n);
  std::vector<double> x(n);
  std::vector<double> y(n);
  for (std::size_t i = 0; i < n; ++i) {
    x[i] = random.exponential();
    y[i] = std::log1p(std::exp(2 * x[i]) * (std::pow(random.uniform(), -2.0 / 3) - 1)) / 2;
  }
  return {{"x", std::move(x)}, {"y", std::move(y)}};
}

/// No two ends are equal, so nothing collapses: the hardest case.
Columns interval_times(std::size_t n) {
  Random random(n + 1);
  Columns columns;
  for (const auto& [name, times] : exact_times(n)) {
    std::vector<double>& left = columns[name + "_left"];
    std::vector<double>& right = columns[name + "_right"];
    left.resize(n);
    right.resize(n);
    for (std::size_t i = 0; i < n; ++i) {
      const double last_visit = 1.5 + random.uniform();
      const double start = times[i] - 0.4 * random.uniform();
      left[i] = start < 0 ? -kInf : std::min(start, last_visit);
      right[i] = start + 0.4 > last_visit ? kInf : start + 0.4;
    }
  }
  return columns;
}

/// Both times of a Clayton pair, or the first and their sum, under one censoring time.
template <bool kSerial>
Columns followed_times(std::size_t n) {
  Random random(n + 2);
  Columns columns = exact_times(n);
  std::vector<double>& x = columns["x"];
  std::vector<double>& y = columns["y"];
  std::vector<double>& x_event = columns["x_event"];
  std::vector<double>& y_event = columns["y_event"];
  for (std::size_t i = 0; i < n; ++i) {
    const double end = random.exponential() * (kSerial ? 6.5 : 3);
    y[i] += kSerial ? x[i] : 0;
    x_event.push_back(x[i] <= end ? 1 : 0);
    y_event.push_back(y[i] <= end ? 1 : 0);
    x[i] = std::min(x[i], end);
    y[i] = std::min(y[i], end);
  }
  return columns;
}

/// Exact x, and y censored at a time that is never before it.
Columns entered_times(std::size_t n) {
  Columns columns = followed_times<true>(n);
  columns.erase("x_event");
  return columns;
}

/// Right-censored log-normal times with `kTerms` covariates.
template <int kTerms>
Columns regression_times(std::size_t n) {
  Random random(n + 3);
  const auto normal = [&] {
    return std::sqrt(2 * random.exponential()) * std::cos(2 * std::numbers::pi * random.uniform());
  };
  Columns columns;
  std::vector<double> time(n);
  for (double& log_time : time) log_time = normal();
  for (int k = 0; k < kTerms; ++k) {
    std::vector<double>& z = columns["z" + std::to_string(k)];
    for (double& log_time : time)
      log_time += 0.3 * z.emplace_back(k % 2 == 0 ? normal() : std::round(random.uniform()));
  }
  for (const double log_time : time) {
    const double end = 5 * random.exponential();
    columns["y"].push_back(std::min(std::exp(log_time), end));
    columns["y_event"].push_back(std::exp(log_time) <= end ? 1 : 0);
  }
  return columns;
}

/// The answer is the least loss.
auto regression(censtau_se se) {
  return [=](const Columns& columns, const censtau::Execution& execution) {
    censtau::Data data(columns.at("y").size());
    data.add_events("y", columns.at("y"), columns.at("y_event"));
    for (const auto& [name, values] : columns) {
      if (name[0] == 'z') data.add_covariate(name, values);
    }
    censtau::AftOptions options;
    options.se = se;
    return std::get<double>(
        censtau::aft(data, 0, options, execution).at(0).details.at("objective"));
  };
}

censtau::Data load(const Columns& columns) {
  censtau::Data data(columns.begin()->second.size());
  for (const std::string name : {"x", "y"}) {
    if (columns.contains(name + "_left")) {
      data.add_intervals(name, columns.at(name + "_left"), columns.at(name + "_right"));
    } else if (columns.contains(name + "_event")) {
      data.add_events(name, columns.at(name), columns.at(name + "_event"));
    } else {
      data.add_exact(name, columns.at(name));
    }
  }
  return data;
}

/// The answer is the estimate, or the standard error if there are replicates.
auto tau(censtau_method method, censtau_se se, std::uint64_t replicates = 0,
         censtau_design design = CENSTAU_DESIGN_PARALLEL,
         censtau_censoring censoring = CENSTAU_CENSORING_AUTO) {
  return [=](const Columns& columns, const censtau::Execution& execution) {
    censtau::Options options;
    options.design = design;
    options.censoring = censoring;
    options.method = method;
    options.se = se;
    if (replicates > 0) options.replicates = replicates;
    const censtau::Result result = censtau::tau(load(columns), 0, 1, options, execution).at(0);
    return (replicates > 0 ? result.se : result.estimate).value_or(kInf);
  };
}

double npmle(const Columns& columns, const censtau::Execution& execution) {
  return std::get<double>(
      censtau::npmle(load(columns), 0, 1, {}, execution).details.at("log_likelihood"));
}

}  // namespace

std::vector<Case> cases() {
  return {
      {"kendall",
       {100'000, 1'000'000, 10'000'000},
       exact_times,
       tau(CENSTAU_METHOD_KENDALL, CENSTAU_SE_NONE)},
      {"kendall_jackknife",
       {100'000, 1'000'000},
       exact_times,
       tau(CENSTAU_METHOD_KENDALL, CENSTAU_SE_JACKKNIFE)},
      {"conditional_jackknife",
       {100'000, 1'000'000, 10'000'000},
       interval_times,
       tau(CENSTAU_METHOD_CONDITIONAL, CENSTAU_SE_JACKKNIFE)},
      {"kendall_bootstrap",
       {443, 4430},
       exact_times,
       tau(CENSTAU_METHOD_KENDALL, CENSTAU_SE_BOOTSTRAP, 10'000)},
      {"ipcw",
       {100'000, 1'000'000},
       followed_times<false>,
       tau(CENSTAU_METHOD_IPCW, CENSTAU_SE_AUTO)},
      {"general",
       {100'000, 1'000'000},
       followed_times<false>,
       tau(CENSTAU_METHOD_IPCW, CENSTAU_SE_AUTO, 0, CENSTAU_DESIGN_PARALLEL,
           CENSTAU_CENSORING_GENERAL)},
      {"general_bootstrap",
       {443, 4430},
       followed_times<false>,
       tau(CENSTAU_METHOD_IPCW, CENSTAU_SE_BOOTSTRAP, 2000, CENSTAU_DESIGN_PARALLEL,
           CENSTAU_CENSORING_GENERAL)},
      {"km",
       {100'000, 1'000'000},
       followed_times<true>,
       tau(CENSTAU_METHOD_KM, CENSTAU_SE_AUTO, 0, CENSTAU_DESIGN_SERIAL)},
      {"semicompeting",
       {100'000, 1'000'000},
       followed_times<true>,
       tau(CENSTAU_METHOD_IPCW, CENSTAU_SE_AUTO, 0, CENSTAU_DESIGN_SEMICOMPETING)},
      {"truncated",
       {100'000, 1'000'000},
       entered_times,
       tau(CENSTAU_METHOD_CONDITIONAL, CENSTAU_SE_JACKKNIFE, 0, CENSTAU_DESIGN_TRUNCATED)},
      {"concordance",
       {100'000, 1'000'000},
       entered_times,
       tau(CENSTAU_METHOD_CONDITIONAL, CENSTAU_SE_JACKKNIFE)},
      {"ipcw_bootstrap",
       {443, 4430},
       followed_times<false>,
       tau(CENSTAU_METHOD_IPCW, CENSTAU_SE_BOOTSTRAP, 2000)},
      {"km_bootstrap",
       {443, 4430},
       followed_times<true>,
       tau(CENSTAU_METHOD_KM, CENSTAU_SE_BOOTSTRAP, 2000, CENSTAU_DESIGN_SERIAL)},
      {"serial_ipcw",
       {20'000, 100'000},
       followed_times<true>,
       tau(CENSTAU_METHOD_IPCW, CENSTAU_SE_AUTO, 0, CENSTAU_DESIGN_SERIAL)},
      {"npmle", {2000, 20'000}, interval_times, npmle},
      {"aft", {100, 400, 1000, 4000}, regression_times<5>, regression(CENSTAU_SE_SANDWICH)},
      {"aft_bootstrap", {100, 1000}, regression_times<5>, regression(CENSTAU_SE_BOOTSTRAP)},
      {"aft_wide", {100'000, 1'000'000}, regression_times<10>, regression(CENSTAU_SE_SANDWICH)},
      {"smooth", {4430, 44'300}, interval_times, tau(CENSTAU_METHOD_SMOOTH, CENSTAU_SE_DELTA)},
  };
}

}  // namespace bench
