// The estimators for right-censored times, one pair at a time.
#pragma once

#include "pairs.hpp"

namespace reference {

double ipcw_independent(const Subjects& subjects);
double ipcw_common(const Subjects& subjects);
double ipcw_general(const Subjects& subjects);
double semicompeting(const Subjects& subjects);
double truncated(const Subjects& subjects);

/// For these, y is the total time.
double serial_ipcw(const Subjects& subjects);
double km(const Subjects& subjects);
double km_logistic(const Subjects& subjects);
double km_presmoothed(const Subjects& subjects, const std::function<double(const Subject&)>& m);

/// With the gap's interval in place of y.
Subjects with_gaps(Subjects subjects);

}  // namespace reference
