// Each returns the exit status.
#pragma once

#include "cli/arguments.hpp"

namespace censtau::cli {

int run_association(const Arguments& arguments);
int run_local(const Arguments& arguments);
int run_npmle(const Arguments& arguments);
int run_aft(const Arguments& arguments);
int run_gehan_test(const Arguments& arguments);
int run_simulate(const Arguments& arguments);
int run_study(const Arguments& arguments);
int run_devices(const Arguments& arguments);
int run_selftest(const Arguments& arguments);

}  // namespace censtau::cli
