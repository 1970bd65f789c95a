#include "core/abi/guard.hpp"
#include "core/regression/aft.hpp"

using namespace censtau::core;

struct censtau_gehan {
  GehanLoss loss;
};

namespace {

censtau_aft_options read_aft_options(const censtau_aft_options* given) {
  censtau_aft_options options = read_sized(given, censtau_aft_options_init, "options");
  if (options.se == CENSTAU_SE_AUTO) options.se = CENSTAU_SE_SANDWICH;
  require_argument(options.se == CENSTAU_SE_SANDWICH || options.se == CENSTAU_SE_BOOTSTRAP ||
                       options.se == CENSTAU_SE_NONE,
                   "a regression's standard error is 'sandwich', 'bootstrap' or 'none'");
  check_inference(options.level, options.replicates);
  if (options.replicates == 0 && options.se == CENSTAU_SE_BOOTSTRAP) options.replicates = 500;
  return options;
}

}  // namespace

void censtau_aft_options_init(censtau_aft_options* options, size_t size) {
  censtau_aft_options defaults{};
  defaults.level = 0.95;
  defaults.seed = 1;
  init_sized(options, size, defaults);
}

censtau_status censtau_aft(const censtau_data* data, size_t y, const censtau_aft_options* options,
                           const censtau_execution* execution, censtau_results** results) {
  return guarded([&] {
    required(results, "results") = nullptr;
    *results = new censtau_results{regress(required(data, "data").cohort, y,
                                           read_aft_options(options), read_execution(execution))};
  });
}

censtau_status censtau_gehan_create(const censtau_data* data, size_t y,
                                    const censtau_aft_options* options,
                                    const censtau_execution* execution, censtau_gehan** gehan) {
  return guarded([&] {
    required(gehan, "gehan") = nullptr;
    // The handle outlives this call, and the caller's callback may not.
    censtau_execution lasting = read_execution(execution);
    lasting.progress = nullptr;
    *gehan =
        new censtau_gehan{{required(data, "data").cohort, y, read_aft_options(options), lasting}};
  });
}

size_t censtau_gehan_terms(const censtau_gehan* gehan) {
  return gehan != nullptr ? gehan->loss.terms() : 0;
}

censtau_status censtau_gehan_evaluate(censtau_gehan* gehan, size_t count,
                                      const double* coefficients, const double* weights,
                                      double* losses, double* subgradients) {
  return guarded([&] {
    GehanLoss& loss = required(gehan, "gehan").loss;
    loss.evaluate(required_array(coefficients, count * loss.terms(), "coefficients"),
                  {weights, weights != nullptr ? count * loss.subjects() : 0},
                  required_array(losses, count, "losses"),
                  required_array(subgradients, count * loss.terms(), "subgradients"));
  });
}

void censtau_gehan_free(censtau_gehan* gehan) { delete gehan; }

censtau_status censtau_gehan_test(const censtau_data* data, size_t y, censtau_frame** frame) {
  return make_frame(frame, [&] { return test_groups(required(data, "data").cohort, y); });
}
