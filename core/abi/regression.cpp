#include "core/abi/guard.hpp"
#include "core/estimators/regression/aft.hpp"
#include "core/estimators/regression/group_test.hpp"

using namespace censtau::core;

struct censtau_gehan {
  GehanLoss loss;
};

censtau_status censtau_aft(const censtau_data* data, size_t y, const censtau_aft_options* options,
                           const censtau_execution* execution, censtau_results** results) {
  return make_results(results, data, [&](const Cohort& cohort) {
    return regress(cohort, y, read_options(options), read_execution(execution));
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
    *gehan = new censtau_gehan{{required(data, "data").cohort, y, read_options(options), lasting}};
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
  censtau_execution execution;
  censtau_execution_init(&execution, sizeof execution);
  return make_frame(frame, data,
                    [&] { return test_groups(required(data, "data").cohort, y, execution); });
}
